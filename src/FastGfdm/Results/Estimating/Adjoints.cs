using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Linear;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>
/// The influence of each place on a reported number: the field <c>z</c> by which a unit of inflow there would change it. The true
/// equation is its own adjoint, so the solver's matrix and multigrid serve. Every method is collective.
/// </summary>
internal sealed class Adjoints(ControlVolumes cells, SystemRows rows, BoundaryConditions conditions, ILinearSolver linear)
{
    /// <summary>An influence that has not settled in these iterations is still a fair weight.</summary>
    private const int MostIterations = 60;

    /// <summary>In units of h. A probe often lies midway between points; this step picks the same one on any ranks.</summary>
    private static readonly Point TieBreak = new(1e-7, 0.618e-7, 0.382e-7);

    private readonly SortedCloud _cloud = cells.Cloud;
    private readonly double[] _load = new double[cells.Cloud.PaddedCount];

    /// <summary>For the flow through some entries: <c>u</c> with those held at 1, all others at 0, and no source.</summary>
    /// <param name="isCounted">By entry.</param>
    /// <param name="z">A guess, which becomes the influence.</param>
    /// <param name="tolerance">That of the solve.</param>
    public void OfFlow(bool[] isCounted, double[] z, double tolerance)
    {
        Array.Clear(_load);
        foreach (ref readonly WallLink link in rows.Links.All)
            _load[link.Row] += link.Leaks && isCounted[rows.Links.Sites[link.Site].Entry] ? link.Weight : 0;
        Solve(z, tolerance, scale: 1);
        foreach ((int place, int point) in conditions.DirichletPoints.Index())
            z[point] = isCounted[conditions.DirichletSites[place].Entry] ? 1 : 0;
    }

    /// <summary>For a weighted sum of values at points: <c>u</c> for such point sources.</summary>
    public void OfValues(IEnumerable<int> points, double weight, double[] z, double tolerance)
    {
        Array.Clear(_load);
        foreach (int point in points)
            _load[point] += weight;
        Array.Clear(z);
        Solve(z, tolerance, scale: 0);
    }

    /// <summary>The own point with a row that stands best for a position; null if another process has a better one.</summary>
    /// <param name="position">A probe.</param>
    /// <param name="diffusivity">η, by which a point of the probe's own material is preferred.</param>
    public int? PointFor(Point position, Coefficient diffusivity)
    {
        int nearest = _cloud.Tree.Nearest(position);
        List<int> near = [];
        _cloud.Tree.Within(position, (_cloud[nearest] - position).Length + _cloud.H[nearest], near);
        double own = diffusivity.OfPlace?.Invoke(new Site(position, _cloud.FieldIndex(nearest))) is > 0 and double value
            ? value : diffusivity[nearest];
        double Distance(int i) => ((_cloud[i] - position) / _cloud.H[i] - TieBreak).Length;
        double Cost(int i) => Distance(i) + double.MinNumber(1, Math.Abs(Math.Log(diffusivity[i] / own)));
        int best = near.Where(rows.HasRow).DefaultIfEmpty(-1).MinBy(i => i < 0 ? 0 : Cost(i));
        double cost = best < 0 ? double.MaxValue : Cost(best);
        return cells.Partition.HasGreatest(-cost) && best >= 0 ? best : null;
    }

    private void Solve(double[] z, double tolerance, double scale)
    {
        for (int i = 0; i < _cloud.PaddedCount; i++)
            z[i] = rows.HasRow(i) ? z[i] : 0;
        linear.OnIteration = null;
        linear.Solve(_load, z, tolerance, MostIterations, scale);
        cells.Partition.Exchange(z);
    }
}
