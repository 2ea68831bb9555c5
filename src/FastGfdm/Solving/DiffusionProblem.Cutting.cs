using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Geometry.Materials;
using FastGfdm.Solving;

namespace FastGfdm;

public sealed partial class DiffusionProblem
{
    /// <summary>
    /// Cuts the cells of any points by this problem's materials, formulas and patches, so that none of them is lost between the points.
    /// Fields still get the <see cref="Site.Index"/> of the host's own points.
    /// </summary>
    /// <param name="cloud">The points. If they are cut already, or there is nothing to cut, they are the result.</param>
    /// <param name="options">The threads and the progress.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>A cloud with a point for each piece; see <see cref="PointCloud.IsCut"/>.</returns>
    public PointCloud CutCells(PointCloud cloud, SolverOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(cloud);
        if (cloud.IsCut || cloud.UncutFor == this)
            return cloud;
        options = (options ?? new SolverOptions()).Validated();
        using var clock = new StageClock(SolveStage.Cloud, options.Progress);
        var workers = new Workers(options.Threads) { Cancellation = cancellation };
        if (CutCells(cloud, workers, new Partition())?.OwnPoints() is not PointCloud cut)
            return cloud;
        cut.Elapsed += clock.Elapsed;
        return cut;
    }

    /// <summary>Null if there is nothing to cut. Collective.</summary>
    internal CutTable? CutCells(PointCloud sites, Workers workers, Partition partition)
    {
        Description description = Describe(PlaceMaterials(sites.Domain, sites.Dimension, sites.Bounds), sites);
        CutTable? table = CloudCutter.Cut(sites, description, workers, partition);
        sites.UncutFor = table is null ? this : null;
        return table;
    }

    internal Description Describe(MaterialMap materials, PointCloud cloud) =>
        new(materials, Boundaries.Select(boundary => boundary.Description), cloud);
}
