using FastGfdm.Clouds;

namespace FastGfdm.Fitting;

/// <summary>
/// The stages of fitting one tile. Each is worked out when it is first asked for, from the earlier stages of the neighbours and, where
/// points are placed, from the same stage of those whose turn comes first. So no result depends on who asks, or in what order.
/// </summary>
internal sealed class TileFit
{
    /// <summary>Into how many tiles beyond the last sample that hit it a thin layer is followed.</summary>
    private const int Continuations = 2;

    /// <summary>A neighbour's foot within this multiple of h of a tile can offer a place in it: a little more than a step.</summary>
    private const double OfferReach = 0.5;

    private const int CornerStage = 0, RingStage = 1, PairStage = 2, DescribedStage = 3;

    private readonly InterfaceFitter _fitter;
    private readonly Lazy<List<TileFit>> _neighbours;
    private readonly Lazy<Scan> _scan;
    private readonly Lazy<List<Foot>>[] _traces;
    private readonly Lazy<Features> _features;
    private readonly Lazy<Group>[] _stages;

    public TileFit(InterfaceFitter fitter, Tile tile)
    {
        (_fitter, Tile) = (fitter, tile);
        _neighbours = new(() => fitter.TilesIn(tile.Box.Inflated(SheetProbe.Reach(tile))));
        _scan = new(() => fitter.WithScratch(scratch => scratch.Lattice.Run(NewProbe(seesDescribed: true))));
        _traces = [.. Enumerable.Range(0, Continuations + 1).Select(round => new Lazy<List<Foot>>(() => Trace(round)))];
        _features = new(FindFeatures);
        _stages = [new(PlaceCorners), new(PlaceRings), new(PlacePairs), new(PlaceDescribedPairs)];
    }

    /// <summary>
    /// The stages in their order. If each is run for all tiles, by their turns, before the next, threads seldom wait for each other.
    /// </summary>
    public static IEnumerable<Action<TileFit>> Stages =>
    [
        .. Enumerable.Range(0, Continuations + 1).Select(round => (Action<TileFit>)(fit => _ = fit._traces[round].Value)),
        fit => _ = fit._features.Value,
        fit => _ = fit._stages[CornerStage].Value,
        fit => _ = fit._stages[RingStage].Value,
        fit => _ = fit._stages[PairStage].Value,
        fit => _ = fit._stages[DescribedStage].Value,
    ];

    public Tile Tile { get; }

    public Scan Scan => _scan.Value;

    /// <summary>Feet all over the tile's opaque sheets, which stand for them wherever they are looked for or checked.</summary>
    public List<Foot> Feet => _traces[Continuations].Value;

    public List<Corner> Corners => _features.Value.Corners;

    public List<TileFit> Neighbours => _neighbours.Value;

    public IEnumerable<Group> Groups => _stages.Select(stage => stage.Value);

    /// <summary>The groups on opaque jumps, whose faces must lie on them.</summary>
    public IEnumerable<Group> RequiredGroups => Groups.Take(DescribedStage);

    /// <summary>A probe passes over described jumps, unless it is told of no parts.</summary>
    public SheetProbe NewProbe(bool seesDescribed = false)
    {
        _fitter.Cancellation.ThrowIfCancellationRequested();
        return new SheetProbe(seesDescribed ? _fitter.Medium with { Parts = null } : _fitter.Medium, Tile);
    }

    private List<Foot> Trace(int round)
    {
        if (round == 0)
            return Scan.Sightings.Count == 0 ? [] : WithTracer(tracer => tracer.Start());

        // After the first round, only the feet that the last one added can lead anywhere new.
        Bounds rim = Tile.Box.Inflated(OfferReach * Tile.LargestH);
        List<Foot> own = _traces[round - 1].Value;
        List<Foot> beyond = [];
        bool hasNews = false;
        foreach (TileFit other in Neighbours.Where(other => other != this))
        {
            List<Foot> theirs = other._traces[round - 1].Value;
            int old = round == 1 ? 0 : other._traces[round - 2].Value.Count;
            for (int k = 0; k < theirs.Count; k++)
            {
                if (!rim.Contains(theirs[k].Position))
                    continue;
                beyond.Add(theirs[k]);
                hasNews |= k >= old;
            }
        }
        return hasNews ? WithTracer(tracer => tracer.Continue(own, beyond)) : own;
    }

    private List<Foot> WithTracer(Func<SheetTracer, List<Foot>> trace) =>
        _fitter.WithScratch(scratch => trace(new SheetTracer(NewProbe(), Scan, scratch.Feet.Over(Tile))));

    private Features FindFeatures() => Feet.Count == 0 ? new Features([], []) : _fitter.WithScratch(scratch =>
    {
        var finder = new FeatureFinder(NewProbe());
        Bins<Foot> feet = Gather(other => other.Feet, scratch.Feet);
        List<Crease> creases = finder.Creases(Feet, feet);
        return new Features(creases, _fitter.Medium.Dimension == 2 ? [] : finder.Corners(creases, feet));
    });

    private Group PlaceCorners() => Place(CornerStage, Corners, layout =>
        new CornerPlacer(NewProbe(), layout, CreasesAround(), Gather(other => other.Corners)).Place);

    private Group PlaceRings() => Place(RingStage, _features.Value.Creases, layout =>
        new RingPlacer(NewProbe(), layout, CreasesAround()).Place);

    private Group PlacePairs() => Place(PairStage, Feet, layout => new PairPlacer(NewProbe(), layout, Scan).Place);

    private Group PlaceDescribedPairs() => Place(DescribedStage, Scan.Described, layout =>
        new DescribedPairPlacer(_fitter.Medium, NewProbe(seesDescribed: true), layout).Place);

    private Group Place<T>(int stage, List<T> own, Func<Layout, Action<List<T>>> placer)
    {
        if (own.Count == 0)
            return new Group();
        return _fitter.WithScratch(scratch =>
        {
            Layout layout = scratch.Layout.Over(Tile);
            for (int seen = 0; seen <= stage; seen++)
            {
                foreach (TileFit other in Neighbours.Where(other => seen < stage || other.Tile.Turn < Tile.Turn))
                    layout.See(other._stages[seen].Value);
            }
            placer(layout)(own);
            return layout.Placed;
        });
    }

    private Bins<Crease> CreasesAround() => Gather(other => other._features.Value.Creases);

    private Bins<T> Gather<T>(Func<TileFit, List<T>> select, Bins<T>? spare = null)
        where T : IPlaced
    {
        Bins<T> bins = (spare ?? new Bins<T>()).Over(Tile);
        Bounds view = Tile.Box.Inflated(SheetProbe.Reach(Tile));
        foreach (TileFit other in Neighbours)
            bins.Add(select(other), view);
        return bins;
    }

    private sealed record Features(List<Crease> Creases, List<Corner> Corners);
}
