using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Geometry.Expressions;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>Judges how well the condition at the centroid of each wall face stands for the inflow through all of it.</summary>
/// <param name="cells">The volumes, with those along the walls built.</param>
/// <param name="conditions">The boundary's entries.</param>
/// <param name="contacts">Finds the entry on a face.</param>
/// <param name="diffusivity">η in each volume.</param>
/// <param name="followsPatches">Whether the faces are cut by the entries' described places already.</param>
internal sealed class SampledWalls(ControlVolumes cells, BoundaryConditions conditions, WallContacts contacts, double[] diffusivity, bool followsPatches)
{
    /// <summary>The further samples lie this share of a face's size from its centroid, about where Gauss's rule has them.</summary>
    private const double Spread = 0.35;

    private readonly SortedCloud _cloud = cells.Cloud;

    public void AddTo(Doubts doubts, double[] u)
    {
        if (!Array.Exists(conditions.Entries, MayVary))
            return;
        foreach (ref readonly BoundaryFace face in cells.WallFaces)
        {
            BoundarySite middle = contacts.ConditionOn(face);
            if (conditions.IsDirichlet(middle.Entry) || !cells.Partition.Owns(_cloud, face.Point))
                continue;
            (double inflow, double miss, int entry) = (Density(middle, face.Point, u), 0, middle.Entry);
            Point[] steps = Steps(face);
            foreach (Point step in steps)
            {
                Point position = face.Facet < 0 ? face.Centroid + step : _cloud.Domain!.Facets[face.Facet].Closest(face.Centroid + step);
                BoundarySite beside = conditions.At(face.Facet, middle.Site with { Position = position });
                if (beside.Entry != middle.Entry && (conditions.IsDirichlet(beside.Entry) || (IsExact(beside.Entry) && IsExact(middle.Entry))))
                    beside = beside with { Entry = middle.Entry };
                miss += (Density(beside, face.Point, u) - inflow) / steps.Length;
                entry = Math.Max(entry, beside.Entry);
            }
            if (entry < 0 || !double.IsFinite(miss))
                continue;
            doubts.Inflow[face.Point] += face.Area * Math.Abs(miss);
            doubts.OwnFlow[entry] += face.Area * Math.Abs(miss);
        }
    }

    private static bool MayVary(Boundary entry) => entry.Kind is BoundaryKind.Flux or BoundaryKind.Neumann or BoundaryKind.Robin
        && (entry.Condition is not null || Expression.Of(entry.Value)?.Constant is null
            || (entry.Coefficient is not null && Expression.Of(entry.Coefficient)?.Constant is null));

    private bool IsExact(int entry) => entry < 0 || conditions.Entries[entry].Condition is null || (followsPatches && !conditions.Entries[entry].IsOpaque);

    private Point[] Steps(in BoundaryFace face)
    {
        if (_cloud.Dimension == 2)
        {
            Point along = Spread * face.Area * new Point(-face.Normal.Y, face.Normal.X);
            return [along, -along];
        }
        Point first = Point.Cross(face.Normal, Math.Abs(face.Normal.X) < 0.5 ? new Point(1, 0, 0) : new Point(0, 1, 0)).Normalized();
        first = Spread * Math.Sqrt(face.Area) * first;
        Point second = Point.Cross(face.Normal, first);
        return [first, -first, second, -second];
    }

    /// <summary>The inflow through a unit of area. A total is exact whatever the area, and counts as none.</summary>
    private double Density(BoundarySite at, int point, double[] u) => at.Entry < 0 ? 0 : conditions.Entries[at.Entry] switch
    {
        { Kind: BoundaryKind.Flux } entry => entry.Value(at.Site),
        { Kind: BoundaryKind.Neumann } entry => diffusivity[point] * entry.Value(at.Site),
        { Kind: BoundaryKind.Robin } entry => entry.Coefficient!(at.Site) * (entry.Value(at.Site) - u[point]),
        _ => 0,
    };
}
