namespace FastGfdm.Fitting;

/// <summary>
/// Covers the sheets in a tile with pairs, by a front that starts at the rings. Where sheets run close together, their pairs are placed
/// at once, in a column: then no point of one is nearer to any place on the other than its own pair, however thin the layer.
/// </summary>
internal sealed class PairPlacer(SheetProbe probe, Layout layout, Scan scan)
{
    /// <summary>The most that the normal should turn over a step, in radians. A disc's area is then right to 1.6%.</summary>
    public const double MostTurn = 0.43;

    /// <summary>The shortest step that curvature may ask for, as a share of the full one.</summary>
    private const double LeastStep = 0.11;

    /// <summary>The most layers of a column on each side of its first sheet.</summary>
    private const int MostLayers = 4;

    /// <summary>A step has grown up at this share of the full one: the next is then a full step.</summary>
    private const double GrownShare = 0.67;

    /// <summary>A sheet that is turned by more than 62° against a column crosses it, and is no face of a layer.</summary>
    private const double LayerCosine = 0.47;

    /// <summary>The steps that find a foot's mirror image in the middle of a layer. One is exact for flat faces.</summary>
    private const int MirrorIterations = 2;

    /// <summary>The least offset as a multiple of h, which is less than the thinnest layer needs.</summary>
    private const double LeastOffset = 0.1 * Gauge.Detail;

    /// <summary>A new point keeps this share of its offset from other points and from walls, so that no cell is a sliver.</summary>
    private const double Clearance = 0.3;

    private readonly Queue<Pair> _growing = [], _grown = [];
    private readonly FitCheck _check = new(probe, layout, FitCheck.Strict);
    private readonly List<(Foot Foot, double Room)> _column = [];

    public void Place(List<Foot> own)
    {
        // As new points, the domain's corners are worked round; as old ones they would be removed.
        foreach (Point corner in DomainCorners.Near(own, probe))
            TryPlaceOnWall(corner, Gauge.Detail * probe.H(corner), probe.H(corner));
        foreach (Pair pair in layout.Pairs.Items)
            Enqueue(pair);
        Spread();
        foreach (Foot foot in own)
        {
            double h = probe.H(foot.Position), step = probe.Gauge.Step * h;
            bool isServed = layout.HasPairNear(foot, probe.Gauge.Cover * step, h) && _check.Fits(foot, h);
            if (!isServed && probe.Project(foot, 0, h) is Foot exact)
            {
                PlaceColumn(exact, FirstStep(exact, h), default, h);
                Spread();
            }
        }
        new FaceRepairer(probe, layout, this).Run();
    }

    /// <summary>Places a late ring, and lets its pairs grow straight away from it.</summary>
    public void Grow(Group ring)
    {
        _growing.Clear();
        _grown.Clear();
        layout.Place(ring);
        ring.Pairs.ForEach(Enqueue);
        while (Dequeue() is Pair from)
        {
            if (from.Heading != default)
                Offer(from, from.Heading, keepsHeading: true, probe.H(from.Position));
        }
    }

    /// <summary>Short steps go first, so that they have grown to full size before a long one passes them.</summary>
    private void Enqueue(Pair pair) => (IsGrowing(pair, probe.H(pair.Position)) ? _growing : _grown).Enqueue(pair);

    private Pair? Dequeue() => _growing.TryDequeue(out Pair? pair) || _grown.TryDequeue(out pair) ? pair : null;

    private bool IsGrowing(Pair pair, double h) => pair.Heading != default && pair.Step < GrownShare * probe.Gauge.Step * h;

    private void Spread()
    {
        Span<Point> buffer = stackalloc Point[SheetProbe.MostTangents];
        while (Dequeue() is Pair from)
        {
            double h = probe.H(from.Position);
            if (from.Heading != default)
                Offer(from, from.Heading, keepsHeading: true, h);
            if (IsGrowing(from, h))
                continue;
            Span<Point> tangents = probe.Tangents(from.Foot.Normal, buffer);
            Offers offers = layout.OffersOf(from, tangents, h);
            for (int k = 0; k < tangents.Length; k++)
            {
                if (offers.IsFree(k) && Offer(from, tangents[k], keepsHeading: false, h) is Point taken)
                    offers.TakeNear(taken);
            }
        }
    }

    /// <summary>Tries a column one step from a pair, and returns where it stands.</summary>
    private Point? Offer(Pair from, Point direction, bool keepsHeading, double h)
    {
        Foot guess = from.Foot.Moved(from.Step * direction);
        double gap = probe.Gauge.Gap * from.Step;
        if (!probe.Room.Contains(guess.Position) || scan.IsCrowded(guess.Position))
            return null;
        if (keepsHeading && layout.HasPairNear(guess, gap, h))
            return null;
        if (probe.Project(guess, SheetProbe.StepReach * from.Step, h) is not Foot foot)
            return Overshoot(from, guess, h) ? guess.Position : null;
        if (layout.HasPairNear(foot, gap, h))
            return null;
        double next = Math.Min(Gauge.Growth * from.Step, StepFor(from.Foot, foot, h));
        Point heading = keepsHeading && IsGrowing(from, h) ? direction : default;
        return PlaceColumn(foot, next, heading, h) ? foot.Position : null;
    }

    /// <summary>Where a sheet ends at a described interface, puts one more pair beyond, so that the faces reach right up to it.</summary>
    private bool Overshoot(Pair from, Foot guess, double h)
    {
        Medium medium = probe.Medium;
        if (medium.Parts is null || !medium.Domain.Contains(guess.Position) || !medium.AreInTwoParts(from.Position, guess.Position))
            return false;
        var pair = new Pair(guess, from.Offset, from.Step);
        if (layout.HasPairNear(guess, probe.Gauge.Gap * from.Step, h) || !HasRoom(pair, h))
            return false;
        layout.Place(pair);
        return true;
    }

    /// <summary>The step that suits the curvature between two feet.</summary>
    private double StepFor(Foot first, Foot second, double h)
    {
        double full = probe.Gauge.Step * h;
        double radius = (second.Position - first.Position).Length / (second.Normal - first.Normal).Length;
        return MostTurn * radius < full ? Math.Max(MostTurn * radius, LeastStep * full) : full;
    }

    /// <summary>The step that suits the curvature round a foot.</summary>
    private double FirstStep(Foot foot, double h)
    {
        double step = probe.Gauge.Step * h;

        // Half of the shortest step stays on any sheet that pairs can follow.
        double trial = 0.5 * LeastStep * step;
        foreach (Point tangent in probe.Tangents(foot.Normal, stackalloc Point[SheetProbe.Hexagon]))
        {
            if (probe.Project(foot.Moved(trial * tangent), SheetProbe.StepReach * trial, h) is Foot other)
                step = Math.Min(step, StepFor(foot, other, h));
        }
        return step;
    }

    public bool PlaceColumn(Foot foot, double step, Point heading, double h)
    {
        List<(Foot Foot, double Room)> column = _column;
        column.Clear();
        column.Add((foot, probe.Gauge.Offset * h));
        Extend(column, foot.Normal, h);
        Extend(column, -foot.Normal, h);
        for (int k = 0; k < column.Count; k++)
        {
            (Foot member, double room) = column[k];
            Point along = heading - Point.Dot(heading, member.Normal) * member.Normal;

            // The two points are no farther from each other than from the next pair.
            double offset = Math.Min(room, 0.5 * step);
            var pair = new Pair(member, offset, step, heading == default ? default : along.Normalized());
            bool isPlaced = member.IsWall ? TryPlaceOnWall(member.Position, room, h) : TryPlace(pair, h);
            if (!isPlaced && k == 0)
                return false;
        }
        return true;
    }

    /// <summary>
    /// Adds the sheets that follow the column's first on one side, and limits the offsets to what the layers have room for.
    /// </summary>
    private void Extend(List<(Foot Foot, double Room)> column, Point direction, double h)
    {
        for (int layer = 0, last = 0; ; layer++, last = column.Count - 1)
        {
            Foot from = column[last].Foot;
            if (probe.Ahead(from.Position, direction, Gauge.Layer * h) is not Jump jump)
                return;
            double thickness = (jump.Position - from.Position).Length;
            double room = thickness / jump.OffsetsInGap;
            column[last] = (from, Math.Min(column[last].Room, room));
            if (layer == MostLayers || (jump.Position - column[0].Foot.Position).Length > h)
                return;
            if (Opposite(from, direction, jump, h) is not Foot next)
                return;
            column.Add((next, Math.Min(room, probe.Gauge.Offset * h)));
            if (next.IsWall)
                return;
            direction = Along(next.Normal, direction);
        }
    }

    private static Point Along(Point normal, Point direction) => Point.Dot(normal, direction) < 0 ? -normal : normal;

    /// <summary>The foot that faces another across a layer: its mirror image in the layer's middle, or straight ahead on a wall.</summary>
    private Foot? Opposite(Foot from, Point direction, Jump ahead, double h)
    {
        Foot? next = probe.FootAt(ahead, direction, h);
        if (next is not Foot straight || Math.Abs(Point.Dot(straight.Normal, direction)) < LayerCosine)
            return null;
        for (int iteration = 0; iteration < MirrorIterations && next is Foot { IsWall: false } foot; iteration++)
        {
            Point chord = (direction + Along(foot.Normal, direction)).Normalized();
            next = probe.Ahead(from.Position, chord, Gauge.Layer * h) is { IsWall: false } jump ? probe.FootAt(jump, chord, h) : null;
        }
        return next;
    }

    private bool TryPlaceOnWall(Point p, double room, double h)
    {
        if (layout.Crowds(p, Clearance * room) || layout.SpoilsFeature(p, h))
            return false;
        layout.PlaceOnWall(p);
        return true;
    }

    private bool TryPlace(Pair pair, double h)
    {
        if (pair.Offset < LeastOffset * h || !HasRoom(pair, h))
            return false;
        layout.Place(pair);
        Enqueue(pair);
        return true;
    }

    private bool HasRoom(Pair pair, double h) =>
        HasRoom(pair.Below.Position, pair.Offset, h) && HasRoom(pair.Above.Position, pair.Offset, h);

    private bool HasRoom(Point p, double offset, double h) =>
        !layout.Crowds(p, Clearance * offset) && !layout.SpoilsFeature(p, h) && probe.Medium.Domain.Contains(p)
        && probe.Medium.Domain.NearestWithin(p, Clearance * offset) < 0;
}
