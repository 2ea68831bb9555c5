using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;

namespace FastGfdm.Terms;

/// <summary>A wall face with the condition that holds on it.</summary>
/// <param name="Index">The face's place in <see cref="ControlVolumes.WallFaces"/>.</param>
/// <param name="Face">The face.</param>
/// <param name="Condition">The entry that holds, at the face's centroid.</param>
/// <param name="Depth">How far the volume's point lies behind the wall.</param>
internal readonly record struct WallContact(int Index, BoundaryFace Face, BoundarySite Condition, double Depth);

/// <summary>Finds the condition on each wall face. It serves one thread.</summary>
internal sealed class WallContacts(ControlVolumes cells, BoundaryConditions conditions)
{
    /// <summary>Two normals within 60° of each other belong to one wall.</summary>
    private const double SameWallCosine = 0.5;

    /// <summary>A point whose normal is within 25° of a wall's lies on that wall, and in none of its corners.</summary>
    private const double FlatWallCosine = 0.9;

    /// <summary>A wall with no point within this many widths of a cell has none of its own there.</summary>
    private const double WallReach = 8;

    /// <summary>In a bare cloud the host says which points lie on a wall. Any other is behind it, from this many h on.</summary>
    private const double LeastDepth = 1e-10;

    /// <summary>In a cut cloud a whole wall may have no boundary point left, so the search for one ends at this many h.</summary>
    private const double CutReach = 2;

    private readonly SortedCloud _cloud = cells.Cloud;
    private readonly List<int> _near = [];
    private readonly List<BoundarySite> _ownConditions = [];

    /// <summary>The condition at a face's centroid.</summary>
    public BoundarySite ConditionOn(in BoundaryFace face)
    {
        Point centroid = face.Facet >= 0 ? _cloud.Domain!.Facets[face.Facet].Closest(face.Centroid) : face.Centroid;
        int boundaryPoint = PointOfWall(conditions.Points, face);
        var site = new Site(centroid, _cloud.FieldIndex(boundaryPoint), face.Normal);
        if (!IsLostFace(face))
            return conditions.At(face.Facet, site);

        // The host has never seen this face's place and normal, so the nearest that it gave choose the condition.
        return conditions.At(-1, new Site(_cloud[boundaryPoint], site.Index, _cloud.Normal(boundaryPoint))) with { Site = site };
    }

    /// <summary>How the wall face at an index acts on its volume, given <see cref="ConditionOn"/> it. Null if it is insulated.</summary>
    public WallContact? Find(int index, BoundarySite condition)
    {
        BoundaryFace face = cells.WallFaces[index];
        if (cells.Cut?.PieceWalls[index] is PieceWall ofPiece)
            return condition.Entry < 0 ? null : new WallContact(index, face, condition, ofPiece.Depth);
        Point offset = face.Centroid - _cloud[face.Point];
        double depth = Math.Max(0, Point.Dot(offset, face.Normal));
        bool liesInWall = conditions.IsDirichlet(condition.Entry) && depth <= _cloud.Cloud.BoundaryTolerance(_cloud.HostIndex[face.Point]);
        if (liesInWall && OwnEntryOnWall(face.Point, face.Normal) is int own)
        {
            // The point is not Dirichlet itself, so the condition changes within its volume. It keeps its own.
            condition = condition with { Entry = own };
            depth = 0;
        }
        else if (liesInWall && !(face.Facet < 0 && depth > LeastDepth * _cloud.H[face.Point]))
        {
            // The point sees the wall round a corner, and takes it to be as far away as the face is.
            depth = offset.Length + Math.Pow(face.Area, 1.0 / (_cloud.Dimension - 1)) / 2;

            // A face that is a mere speck must not tie its point to the wall.
            if (IsLostFace(face))
                depth = Math.Max(depth, (_cloud[PointOfWall(conditions.Points, face)] - _cloud[face.Point]).Length);
        }
        return condition.Entry < 0 ? null : new WallContact(index, face, condition, depth);
    }

    /// <summary>
    /// Where a condition on <c>u</c> itself is taken: where the normal through the point meets the wall.
    /// For a piece that may be in another material, so it takes the face's centroid.
    /// </summary>
    public BoundarySite Foot(in WallContact wall)
    {
        int point = wall.Face.Point;
        Site foot = wall.Condition.Site;
        if (cells.Cut?.PieceWalls[wall.Index] is null)
            foot = foot with { Position = FootPosition(wall) };
        if (conditions.IsDirichlet(wall.Condition.Entry))
            foot = foot with { Index = _cloud.FieldIndex(PointOfWall(conditions.DirichletPoints, wall.Face)) };
        return wall.Condition with { Site = foot };
    }

    /// <summary>
    /// A facet's plane leaves a wall that bends. The nearest place on a wall that faces the same way stands in, which is never the far
    /// side of a gap. Only <c>u</c> itself has a meaning within the body, and keeps a linear solution exact round a corner.
    /// </summary>
    private Point FootPosition(in WallContact wall)
    {
        BoundaryFace face = wall.Face;
        Point inPlane = _cloud[face.Point] + wall.Depth * face.Normal;
        if (face.Facet < 0)
            return inPlane;
        Domain domain = _cloud.Domain!;
        Point onFacet = domain.Facets[face.Facet].Closest(inPlane);
        double distance = (onFacet - inPlane).Length;
        if (distance <= domain.Tolerance)
            return inPlane;
        if (conditions.IsDirichlet(wall.Condition.Entry) && domain.Contains(inPlane) && !domain.Separates(_cloud[face.Point], inPlane, 0))
            return inPlane;
        int nearer = domain.NearestWithin(inPlane, distance, face.Normal);
        return nearer < 0 ? onFacet : domain.Facets[nearer].Closest(inPlane);
    }

    /// <summary>The entry at a point on a wall that has about this normal, if the point lies on such a wall.</summary>
    private int? OwnEntryOnWall(int point, Point normal)
    {
        if (!_cloud.IsBoundary[point])
            return null;
        conditions.Contacts(point, _near, _ownConditions);
        BoundarySite best = _ownConditions.MaxBy(own => Point.Dot(own.Site.Normal, normal));
        return Point.Dot(best.Site.Normal, normal) > SameWallCosine ? best.Entry : null;
    }

    /// <summary>Whether a face is what a cell of a bare cloud has lost to its neighbours' tangent planes. It lies at the point.</summary>
    private bool IsLostFace(in BoundaryFace face) => face.Facet < 0 && cells.Cut is null && face.Centroid == _cloud[face.Point];

    /// <summary>
    /// The member of an ascending list of boundary points that stands for a face in the host's arrays. Among uneven points, the one
    /// nearest to the cell's point may lie on another wall or in a corner, and its condition is not that of the face.
    /// </summary>
    private int PointOfWall(List<int> members, in BoundaryFace face)
    {
        bool isMember = members.BinarySearch(face.Point) >= 0;
        if (_cloud.Cloud.IsGenerated || IsLostFace(face) || members.Count == 0)
            return isMember ? face.Point : NearestOf(members, face.Point);
        if (isMember && Point.Dot(_cloud.Normal(face.Point), face.Normal) > SameWallCosine)
            return face.Point;
        return NearestFacing(members, face, FlatWallCosine) ?? NearestFacing(members, face, SameWallCosine)
            ?? (isMember ? face.Point : NearestOf(members, face.Point));
    }

    /// <summary>The member nearest to a face among those nearby whose normals agree with the face's to a cosine.</summary>
    private int? NearestFacing(List<int> members, in BoundaryFace face, double cosine)
    {
        double width = (face.Centroid - _cloud[face.Point]).Length + _cloud.H[face.Point];
        for (double radius = width; radius <= WallReach * width; radius *= 2)
        {
            (int nearest, double least) = (-1, double.PositiveInfinity);
            _cloud.Tree.Within(face.Centroid, radius, _near);
            foreach (int j in _near)
            {
                double distance = (_cloud[j] - face.Centroid).Length;
                if (_cloud.IsBoundary[j] && distance < least && Point.Dot(_cloud.Normal(j), face.Normal) > cosine
                    && members.BinarySearch(j) >= 0)
                    (nearest, least) = (j, distance);
            }
            if (nearest >= 0)
                return nearest;
        }
        return null;
    }

    /// <summary>The member of an ascending list that is nearest to a point, or the point itself if there is none.</summary>
    private int NearestOf(List<int> members, int point)
    {
        int nearest = point;
        double least = double.PositiveInfinity;
        double farthest = cells.Cut is null ? double.PositiveInfinity : CutReach * _cloud.H[point];
        for (double radius = _cloud.H[point]; members.Count > 0 && double.IsInfinity(least) && radius <= farthest; radius *= 2)
        {
            _cloud.Tree.Within(_cloud[point], radius, _near);
            foreach (int j in _near)
            {
                if (!_cloud.IsBoundary[j] && conditions.HeldInnerPoints.Count == 0)
                    continue;
                double distance = (_cloud[j] - _cloud[point]).Length;
                if (distance < least && members.BinarySearch(j) >= 0)
                    (nearest, least) = (j, distance);
            }
        }
        return nearest;
    }
}
