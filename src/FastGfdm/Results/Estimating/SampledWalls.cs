using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Geometry.Expressions;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>Judges how well the condition at the centroid of each wall face stands for all of it.</summary>
/// <param name="cells">The volumes, with those along the walls built.</param>
/// <param name="conditions">The boundary's entries.</param>
/// <param name="contacts">Finds the entry on a face.</param>
/// <param name="diffusivity">η in each volume.</param>
/// <param name="followsPatches">Whether the faces are cut by the entries' described places already.</param>
internal sealed class SampledWalls(ControlVolumes cells, BoundaryConditions conditions, WallContacts contacts, double[] diffusivity,
    bool followsPatches)
{
    /// <summary>The further samples lie this share of a face's size from its centroid, near its rim.</summary>
    private const double Spread = 0.4;

    /// <summary>Where a Dirichlet patch ends within a face, this share of the energy is in doubt, within this many h.</summary>
    private const double EdgeShare = 0.3, EdgeReach = 0.6;

    private readonly SortedCloud _cloud = cells.Cloud;
    private readonly List<int> _near = [];

    public void AddTo(Doubts doubts, double[] u)
    {
        // A held region ends somewhere between its last points and the next ones.
        foreach (int point in conditions.HeldInnerPoints)
            DoubtEdge(_cloud[point], point, doubts);
        if (!Array.Exists(conditions.Entries, MayVary))
            return;
        foreach (ref readonly BoundaryFace face in cells.WallFaces)
        {
            if (cells.Partition.Owns(_cloud, face.Point))
                Judge(face, contacts.ConditionOn(face), doubts, u);
        }
    }

    private static bool MayVary(Boundary entry) =>
        entry.Condition is not null || Array.Exists(entry.Fields, field => field is not null && Expression.Of(field)?.Constant is null);

    private void Judge(in BoundaryFace face, BoundarySite middle, Doubts doubts, double[] u)
    {
        (double inflow, double miss, int entry) = (Density(middle, face.Point, u), 0, middle.Entry);
        bool hasHeldEdge = false;
        Point[] steps = Steps(face);
        foreach (Point step in steps)
        {
            Point position = face.Facet < 0 ? face.Centroid + step : _cloud.Domain!.Facets[face.Facet].Closest(face.Centroid + step);
            BoundarySite beside = conditions.At(face.Facet, middle.Site with { Position = position });
            if (IsExact(beside.Entry) && IsExact(middle.Entry))
                beside = beside with { Entry = middle.Entry };
            if (conditions.IsDirichlet(beside.Entry) && conditions.Read(beside) is double value && double.IsFinite(value))
                doubts.NoteHeldValue(value, face.Point);
            hasHeldEdge |= conditions.IsDirichlet(beside.Entry) != conditions.IsDirichlet(middle.Entry);
            miss += (Density(beside, face.Point, u) - inflow) / steps.Length;
            entry = Math.Max(entry, beside.Entry);
        }

        if (hasHeldEdge)
        {
            DoubtEdge(face.Centroid, face.Point, doubts);
        }
        else if (entry >= 0 && double.IsFinite(miss))
        {
            miss *= doubts.Left(face.Point);
            doubts.Inflow[face.Point] += face.Area * Math.Abs(miss);
            doubts.OwnFlow[entry] += face.Area * Math.Abs(miss);
        }
    }

    private void DoubtEdge(Point place, int beside, Doubts doubts)
    {
        _cloud.Tree.Within(place, EdgeReach * _cloud.H[beside], _near);
        _near.ForEach(point => doubts.Conduction[point] = Math.Max(doubts.Conduction[point], EdgeShare));
    }

    private bool IsExact(int entry) =>
        entry < 0 || conditions.Entries[entry].Condition is null || (followsPatches && !conditions.Entries[entry].IsOpaque);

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
        { Kind: BoundaryKind.Flux or BoundaryKind.Neumann or BoundaryKind.Robin } entry =>
            new WallLaw(entry, at.Site, conditions.Time, diffusivity[point]).Inflow(u[point]),
        _ => 0,
    };
}
