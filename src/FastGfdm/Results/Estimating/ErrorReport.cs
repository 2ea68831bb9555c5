using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>What a solve reports, as far as errors are measured against it.</summary>
/// <param name="Flows">Through each entry.</param>
/// <param name="Throughput">All that passes through the walls, in either direction.</param>
/// <param name="Production">Within the domain.</param>
/// <param name="Min">The least value of <c>u</c>.</param>
/// <param name="Max">The greatest.</param>
internal sealed record Outcome(double[] Flows, double Throughput, Production Production, double Min, double Max)
{
    /// <summary>Differences of <c>u</c> below this share of its size are the solver's, and no scale for an error.</summary>
    private const double LeastRange = 1e-6;

    /// <summary>A net flow below this share of the throughput is what is left where as much enters as leaves.</summary>
    private const double LeastNetFlow = 0.05;

    public double Range => Math.Max(Max - Min, LeastRange * Math.Max(Math.Abs(Min), Math.Abs(Max)));

    public double LargestFlow => Flows.Append(LeastNetFlow * Throughput).Max(Math.Abs);

    /// <summary>What least-squares rows lose.</summary>
    public double Lost => Math.Abs(Flows.Sum() + Production.Net);
}

/// <summary>Estimates each reported number in turn, and puts the estimates together. Every method is collective.</summary>
internal sealed class ErrorReport(
    ControlVolumes cells, SystemRows rows, BoundaryConditions conditions, ErrorEstimator estimator, Adjoints adjoints, Outcome outcome)
{
    /// <summary>An error of more than this many times its scale says no more than that the number is worthless.</summary>
    private const double WorstError = 10;

    /// <summary>However large the error, the true scale is taken to be at least this share of the computed one.</summary>
    private const double LeastTrueScale = 0.5;

    /// <summary>More probes than this share adjoint solves, neighbours in the list together.</summary>
    private const int MostProbeSolves = 16;

    /// <summary>The peak of a point source's influence sets the scale of its solve, and the far field is this much lower.</summary>
    private const double FarField = 0.1;

    /// <summary>What rows lose is spread out, and moves <c>u</c> by about this share of what it would as one source at the peak.</summary>
    private const double LostShare = 0.4;

    private readonly SortedCloud _cloud = cells.Cloud;
    private readonly Dictionary<string, double> _flows = [];
    private readonly List<double> _probes = [];
    private readonly List<string> _notes = [];
    private double _values, _largest;

    /// <summary>Conservative rows lose nothing, and their remainder is only the solver's.</summary>
    private double Lost => rows.HasLeastSquaresRows ? outcome.Lost : 0;

    public void AddFlows(double[] u, Doubts doubts, List<(int First, int Second, Point Place)> touching)
    {
        Boundary[] entries = conditions.Entries;
        bool[] isUnbounded = [.. entries.Select((_, entry) => touching.Exists(pair => pair.First == entry || pair.Second == entry))];
        foreach ((int first, int second, Point place) in touching.Where(pair =>
            (entries[pair.First].Name ?? entries[pair.Second].Name) is not null))
        {
            _notes.Add(
                $"the flow between {entries[first].Describe(first)} and {entries[second].Describe(second)} has no finite value: they "
                + $"hold u at different values and touch at {place.ToString(_cloud.Dimension)}; leave a gap, or make one a Robin boundary");
        }

        cells.Partition.Sum(doubts.OwnFlow);
        var errors = new FlowErrors(estimator, adjoints, rows, cells.Partition, u, isDrivenByWalls: outcome.Production.Gross == 0);
        foreach (string name in entries.Select(entry => entry.Name).OfType<string>().Distinct())
        {
            int[] own = [.. Enumerable.Range(0, entries.Length).Where(entry => entries[entry].Name == name)];
            bool[] isCounted = [.. entries.Select(entry => entry.Name == name)];
            bool isGiven = Array.TrueForAll(own, entry => entries[entry].Kind is not (BoundaryKind.Dirichlet or BoundaryKind.Robin));
            _flows[name] = Array.Exists(own, entry => isUnbounded[entry])
                ? double.PositiveInfinity
                : Count(errors.Estimate(isCounted, outcome.LargestFlow) + own.Sum(entry => doubts.OwnFlow[entry]) + (isGiven ? 0 : Lost),
                    outcome.LargestFlow);
        }
    }

    public void AddValues(double[] u, double[] diffusivity)
    {
        // All that is produced or let in raises u from the values that the walls tie it to.
        double rise = outcome.Range;
        foreach (ref readonly WallLink link in rows.Links.All)
            rise = Math.Max(rise, link.Leaks ? Math.Abs(rows.Links.Values[link.Site] - u[link.Row]) : 0);
        double carried = Math.Max(outcome.Production.Gross, 0.5 * outcome.Throughput);
        double risePerInflow = carried > 0 ? cells.Partition.Max(rise) / carried : 0;
        _values = estimator.OfValues(diffusivity, outcome, risePerInflow) + LostShare * risePerInflow * Lost;

        // Where nearly all points are held, they cannot show what a source does between them.
        double held = cells.Partition.Sum(conditions.DirichletPoints.Count) / cells.Partition.Sum(_cloud.Count);
        if (outcome.Production.Gross > 0 && held > SolutionNotes.MostDirichletShare)
            (_values, _largest) = (Math.Max(_values, outcome.Range), Math.Max(_largest, 1));
        Count(_values, outcome.Range);
    }

    public void AddProbes(IReadOnlyList<Point> probes, Coefficient diffusivity)
    {
        double[] z = new double[probes.Count > 0 ? _cloud.PaddedCount : 0];
        foreach (Point[] group in probes.Chunk(Math.Max(1, (probes.Count + MostProbeSolves - 1) / MostProbeSolves)))
        {
            // A group's far field is that of all its probes, and the near field of each is its own. The root lies between the two.
            int[] points = [.. group.Select(probe => adjoints.PointFor(probe, diffusivity)).OfType<int>()];
            adjoints.OfValues(points, 1 / Math.Sqrt(group.Length), z, FarField * estimator.AdjointTolerance);
            double error = estimator.OfProbe(z, outcome.Range)
                + (outcome.LargestFlow > 0 ? LostShare * Lost / outcome.LargestFlow * outcome.Range : 0);
            _probes.AddRange(Enumerable.Repeat(Count(error, outcome.Range), group.Length));
        }
    }

    public DiscretizationError Finish(Doubts doubts)
    {
        double[] shares = estimator.Shares;
        double total = cells.Partition.Sum(shares.Sum());
        int owned = Math.Min(_cloud.Count, cells.Partition.OwnedCount);
        double even = _largest / cells.Partition.Sum(owned);
        int worst = 0;
        for (int i = 0; i < _cloud.Count; i++)
        {
            shares[i] = total > 0 ? _largest * (shares[i] / total) : even;
            worst = shares[i] > shares[worst] ? i : worst;
        }
        double[] place = cells.Partition.HasGreatest(shares[worst]) ? [_cloud[worst].X, _cloud[worst].Y, _cloud[worst].Z] : new double[3];
        cells.Partition.Sum(place);
        var where = new Point(place[0], place[1], place[2]);

        double[] inHostOrder = new double[_cloud.Count];
        _cloud.ToHostOrder(shares, inHostOrder);
        Array.Resize(ref inHostOrder, owned);
        return new DiscretizationError(_cloud.Cloud, inHostOrder)
        {
            Largest = _flows.ContainsValue(double.PositiveInfinity) ? Math.Max(1, _largest) : _largest,
            LargestFinite = _largest,
            Order = OrderOf(shares, doubts),
            Flows = _flows,
            Probes = _probes,
            Values = _values,
            WorstPlace = where,
            UnboundedFlows = _notes,
            Remedy = Remedy,
        };
    }

    /// <summary>From 2 where a higher degree leaves all of the error, to 4 where it leaves none.</summary>
    private double OrderOf(double[] shares, Doubts doubts) => doubts.LeftByDegree is null || !(_largest > 0)
        ? 2
        : 4 - 2 * cells.Partition.Sum(Enumerable.Range(0, _cloud.Count).Sum(i => shares[i] * Math.Min(1, doubts.Left(i)))) / _largest;

    private string Remedy => _cloud.Cloud.IsGenerated
        ? "set cloud.accuracy to have the cloud refined where that helps"
        : "put more points there, or let cloud.accuracy find a cloud";

    /// <summary>Counts an error towards the largest, and returns it.</summary>
    private double Count(double error, double scale)
    {
        // The scale is as uncertain as the number, so the true one may be smaller by that share.
        double share = error / scale;
        if (error != 0)
            _largest = Math.Max(_largest, double.MinNumber(WorstError, share / Math.Max(1 - share, LeastTrueScale)));
        return error;
    }
}
