using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm;

/// <summary>All that a cloud knows of one point.</summary>
internal readonly record struct CloudPoint(Point Position, double Radius, bool IsBoundary, Point Normal, double OwnTolerance = 0);

/// <summary>What the part of a cloud in one process must know of the whole.</summary>
internal readonly record struct WholeCloud(Domain? Domain, int Dimension, Bounds Bounds, int UnfittedPlaces);

public sealed partial class PointCloud
{
    /// <summary>One process's own points, if it has any, followed by its ghosts.</summary>
    internal static PointCloud Join(WholeCloud whole, PointCloud? own, CloudPoint[] ghosts, Func<int, string> describe)
    {
        int owned = own?.Count ?? 0;
        double[] Axis(int axis, ReadOnlySpan<double> first) =>
            axis < whole.Dimension ? [.. first, .. ghosts.Select(g => g.Position[axis])] : [];
        (double[] x, double[] y) = (Axis(0, own is null ? [] : own.X), Axis(1, own is null ? [] : own.Y));
        double[] radii = [.. Enumerable.Range(0, owned).Select(i => own!.InteractionRadius(i)), .. ghosts.Select(ghost => ghost.Radius)];
        int[] onBoundary = [.. Enumerable.Range(0, ghosts.Length).Where(ghost => ghosts[ghost].IsBoundary)];
        return new PointCloud(whole.Domain, x, y, Axis(2, own is null ? [] : own.Z), x.Length, describe, new Workers(1))
        {
            // Tolerances and the sides of a bare cloud follow from the bounds, and must be the same in every process.
            Bounds = whole.Bounds,
            UnfittedPlaces = whole.UnfittedPlaces,
            _radii = radii.AsSpan().ContainsAnyExcept(radii[0]) ? radii : [radii[0]],
            _boundaryPoints = [.. own?._boundaryPoints ?? [], .. onBoundary.Select(ghost => owned + ghost)],
            _normals = [.. own?._normals ?? [], .. onBoundary.Select(ghost => ghosts[ghost].Normal)],
            _rounding = own?._rounding ?? HostRounding,
            _tolerances = own?._tolerances.Length > 0 || ghosts.Any(ghost => ghost.OwnTolerance > 0)
                ? [.. Enumerable.Range(0, owned).Select(i => own!.OwnTolerance(i)), .. ghosts.Select(ghost => ghost.OwnTolerance)]
                : [],
            Cells = own?.Cells,
            IgnoresInterfaces = own?.IgnoresInterfaces ?? false,
            _sites = own?._sites ?? [],
        };
    }

    /// <summary>The same cloud with points for the pieces of its cells.</summary>
    /// <param name="points">The new points.</param>
    /// <param name="sites">For each, and for each ghost to come, the point of this cloud whose cell it lies in.</param>
    /// <param name="cells">Their control volumes.</param>
    /// <param name="unresolved">Further places to count as unfitted.</param>
    internal PointCloud Replace(CloudPoint[] points, int[] sites, IStoredCells cells, int unresolved)
    {
        double[] Axis(int axis) => axis < Dimension ? Array.ConvertAll(points, point => point.Position[axis]) : [];
        int[] onBoundary = [.. Enumerable.Range(0, points.Length).Where(i => points[i].IsBoundary)];
        Func<int, string>? describe = _describe is null ? null : i => _describe(sites[i]);
        return new PointCloud(Domain, Axis(0), Axis(1), Axis(2), points.Length, describe, new Workers(1))
        {
            Bounds = Bounds,
            UnfittedPlaces = UnfittedPlaces + unresolved,
            Elapsed = Elapsed,
            Cells = cells,
            _radii = HasUniformRadius ? _radii : Array.ConvertAll(points, point => point.Radius),
            _boundaryPoints = onBoundary,
            _normals = Array.ConvertAll(onBoundary, i => points[i].Normal),
            _rounding = _rounding,
            _tolerances = _tolerances.Length > 0 ? Array.ConvertAll(points, point => point.OwnTolerance) : [],
            _sites = sites,
        };
    }

    /// <summary>The same cloud with other positions and normals at some points.</summary>
    internal PointCloud With(IReadOnlyDictionary<int, CloudPoint> changes)
    {
        CloudPoint[] points = [.. Enumerable.Range(0, Count).Select(i => changes.GetValueOrDefault(i, At(i)))];
        double[] Axis(int axis) => axis < Dimension ? Array.ConvertAll(points, point => point.Position[axis]) : [];
        return new PointCloud(Domain, Axis(0), Axis(1), Axis(2), Count, _describe, new Workers(1))
        {
            Elapsed = Elapsed,
            _radii = _radii,
            _boundaryPoints = _boundaryPoints,
            _normals = Array.ConvertAll(_boundaryPoints, i => points[i].Normal),
            _rounding = _rounding,
            _tolerances = _tolerances,
        };
    }

    internal CloudPoint At(int index) => new(this[index], InteractionRadius(index), IsBoundary(index), Normal(index), OwnTolerance(index));
}
