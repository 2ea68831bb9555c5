using FastGfdm.Clouds;

namespace FastGfdm.Cells;

/// <summary>What the tangent plane of a boundary point says about a cloud that has no domain.</summary>
internal enum Tangent : byte
{
    Unknown,

    /// <summary>All points nearby are behind it, so it may cut their cells too.</summary>
    Supporting,

    /// <summary>The boundary is concave here, and the plane cuts off some of the domain.</summary>
    Cutting,
}

/// <summary>Cells of a cloud with no domain, cut by the tangent planes of boundary points.</summary>
/// <param name="cloud">The sites.</param>
/// <param name="simdWidth">Doubles in a vector.</param>
/// <param name="tangents">What is known of each site's plane. Threads share it, and write the same values.</param>
/// <param name="flatWalls">The planes that bound every cell.</param>
/// <param name="loose">Marks each point that the boundary gives no cell, and that gets one of its own size. Null to refuse it.</param>
internal sealed class BareCellBuilder(SortedCloud cloud, int simdWidth, Tangent[] tangents, FlatWalls flatWalls, bool[]? loose = null)
    : ICellBuilder
{
    /// <summary>How far, in units of h, a point may be in front of a tangent plane and still count as on it.</summary>
    private const double Slack = 1e-3;

    /// <summary>A direction within 3° of a tangent plane lies in it; one that is 12° behind it has turned a corner.</summary>
    private const double FlatSine = 0.05, CornerSine = 0.2;

    /// <summary>Two normals within 25° belong to one smooth wall.</summary>
    private const double SmoothCosine = 0.9;

    /// <summary>A plane cuts the cells of points within h of its own, and those reach about half as far again.</summary>
    private const double SupportRadius = 1.5;

    /// <summary>Neighbours are mostly close in the sorted order, so a small table spares most cells a second cutting.</summary>
    private const int RecentCells = 1024;

    /// <summary>The side of a lone drop's cell in units of h, which is the spacing of an even cloud.</summary>
    private const double DropSide = 0.4;

    /// <summary>In a jet, a cell reaches this share of the way to the nearest point, so that it meets those on both sides.</summary>
    private const double JetReach = 0.75;

    /// <summary>A point within 41° of a normal lies ahead of it. The walls of a re-entrant right angle are at 45°.</summary>
    private const double AheadCosine = 0.75;

    /// <summary>A cell with less than this share of the cube on its nearest neighbour is flat.</summary>
    private const double FlatShare = 1e-6;

    private readonly Rounding _rounding = new(cloud.Cloud.Bounds);
    private readonly NearbySites _sites = new(cloud);
    private readonly ConvexCell _convex = ConvexCell.Create(cloud.Dimension, simdWidth);
    private readonly List<int> _found = [];
    private readonly (int Point, Cell? Cell)[] _recent = new (int, Cell?)[RecentCells];

    public double Reach => 1;

    public void Build(int point, ReadOnlySpan<int> within, Cell cell)
    {
        Shape(point, within, cell);
        for (int face = 0; face < _convex.Planes.Length; face++)
        {
            (Plane plane, double area) = (_convex.Planes[face], _convex.Areas[face]);
            if (plane.Site == Plane.Wall && area > 0)
                cell.BoundaryFaces.Add(new BoundaryFace(point, -1, area, cloud[point] + _convex.Centroid(face), plane.Normal));
        }

        // A plane that spares this cell may still cut a neighbour's, though its point shares no face with this one.
        bool isNearBoundary = cell.BoundaryFaces.Count > 0 || loose?[point] == true;
        foreach (ref readonly Plane bisector in _sites.Bisectors)
            isNearBoundary |= cloud.IsBoundary[bisector.Site];
        if (isNearBoundary)
            AgreeWithNeighbours(point, cell);
    }

    /// <summary>The tangent planes that bound a point's cell. The cell is scratch.</summary>
    public Plane[] Walls(int point, Cell cell)
    {
        Shape(point, [], cell);
        return [.. _convex.Planes.ToArray().Where((plane, face) => plane.Site == Plane.Wall && _convex.Areas[face] > 0)];
    }

    private void Shape(int point, ReadOnlySpan<int> within, Cell cell)
    {
        for (double radius = cloud.H[point]; ; radius *= NearbySites.Growth)
        {
            _sites.Find(point, radius, within);
            if (cloud.HasWallsNear(new Bounds(cloud[point], cloud[point]).Inflated(radius)))
                _sites.Remove((cloud, point), static (s, site) => s.cloud.Separates(s.point, site));
            _sites.Frame(_convex, _rounding.Tolerance);
            _convex.Clip(_sites.Bisectors);
            ClipByTangents(point);
            ClipBySparseWalls(point);
            bool isSettled = _sites.Settle(_convex.Reach());
            if (loose is not null && IsLoose(point, isSettled))
            {
                loose[point] = true;
                ShapeLoose(point);
                break;
            }
            if (isSettled)
                break;
            if (radius > 2 * cloud.Cloud.Bounds.Size.Length)
            {
                throw new InvalidInputException($"{cloud.Describe(point)}: no boundary points enclose this point; "
                    + "give the outermost points their outward normals, or give a domain, or set method.carry_on");
            }
            within = [];
        }
        _convex.Measure();
        cell.Take(_convex, _rounding.Negligible(2 * _convex.Reach(), _sites.Nearest));
        cell.SearchRadius = _sites.Radius;
    }

    private bool IsAlone(int point) =>
        _sites.Bisectors.IsEmpty || _sites.Nearest > Math.Min(cloud.H[point], cloud.H[_sites.Bisectors[0].Site]);

    /// <summary>Whether a point is alone or in a jet, or its present cell is flat, too wide, or still open after a wide search.</summary>
    private bool IsLoose(int point, bool isSettled)
    {
        if (IsAlone(point) || (cloud.IsBoundary[point] ? IsInJet(point) : IsAheadOfBoundary()))
            return true;
        if (!isSettled)
            return _sites.Radius > VoronoiCells.UsualReach * cloud.H[point];
        _convex.Measure();
        return _convex.Volume < FlatShare * Math.Pow(_sites.Nearest, cloud.Dimension)
            || 2 * _convex.Reach() > VoronoiCells.UsualReach * LeastRadius(point);
    }

    /// <summary>Whether a tangent plane would part a point from a next neighbour: one ahead, or beside it and turned away.</summary>
    private bool IsInJet(int point)
    {
        Point normal = cloud.Normal(point);
        foreach (ref readonly Plane bisector in _sites.Bisectors)
        {
            if (bisector.Offset > JetReach * _sites.Nearest)
                break;
            double ahead = Point.Dot(bisector.Normal, normal);
            if (ahead > AheadCosine || (Math.Abs(ahead) < CornerSine && Point.Dot(cloud.Normal(bisector.Site), normal) < -SmoothCosine))
                return true;
        }
        return false;
    }

    /// <summary>Whether the present point lies straight in front of the nearest boundary point.</summary>
    private bool IsAheadOfBoundary()
    {
        foreach (ref readonly Plane bisector in _sites.Bisectors)
        {
            if (cloud.IsBoundary[bisector.Site])
                return Point.Dot(bisector.Normal, cloud.Normal(bisector.Site)) < -AheadCosine;
        }
        return false;
    }

    /// <summary>An estimated h is far too large at a drop or in a jet, so the least one around gives its size.</summary>
    private double LeastRadius(int point)
    {
        double h = cloud.H[point];
        foreach (ref readonly Plane bisector in _sites.Bisectors)
            h = Math.Min(h, cloud.H[bisector.Site]);
        return h;
    }

    private void ShapeLoose(int point)
    {
        double reach = DropSide * LeastRadius(point) / 2;
        if (!IsAlone(point))
            reach = JetReach * _sites.Nearest;
        _convex.Start(reach, _rounding.Tolerance);
        _convex.Clip(_sites.Bisectors);
    }

    private void ClipByTangents(int point)
    {
        if (cloud.IsBoundary[point])
            _convex.Clip(new Plane(cloud.Normal(point), 0, Plane.Wall));
        else
            ClipByChord(point);
        foreach (ref readonly Plane bisector in _sites.Bisectors)
        {
            int site = bisector.Site;
            if (cloud.IsBoundary[site] && 2 * bisector.Offset <= cloud.H[site] && (!IsConcave(site) || IsCornerOf(point, bisector)))
            {
                Point normal = cloud.Normal(site);
                _convex.Clip(new Plane(normal, Point.Dot(normal, cloud[site] - cloud[point]), Plane.Wall));
            }
        }
    }

    /// <summary>Where a wall's points are farther apart than h, a cell would reach out between them.</summary>
    private void ClipBySparseWalls(int point)
    {
        double reach = _convex.Reach();
        foreach ((Point place, Point normal) in flatWalls.All)
        {
            double depth = Math.Max(0, Point.Dot(normal, place - cloud[point]));
            if (depth < reach)
                _convex.Clip(new Plane(normal, depth, Plane.Wall));
        }

        reach = _convex.Reach();
        foreach (ref readonly Plane bisector in _sites.Bisectors)
        {
            int site = bisector.Site;
            if (!cloud.IsBoundary[site] || 2 * bisector.Offset <= cloud.H[site] || bisector.Offset > reach)
                continue;
            Point normal = cloud.Normal(site);
            double depth = Point.Dot(normal, cloud[site] - cloud[point]);
            if (depth >= 0 && depth < reach && HasAllSitesBehind(site, normal) && !IsConcave(site))
                _convex.Clip(new Plane(normal, depth, Plane.Wall));
        }
    }

    private bool HasAllSitesBehind(int site, Point normal)
    {
        foreach (ref readonly Plane bisector in _sites.Bisectors)
        {
            if (Point.Dot(normal, cloud[bisector.Site] - cloud[site]) > Slack * cloud.H[site])
                return false;
        }
        return true;
    }

    /// <summary>
    /// Where tangent planes may not cut, the cell of a point close to a smooth wall would reach far out between the wall's points.
    /// It ends at the two nearest of them.
    /// </summary>
    private void ClipByChord(int point)
    {
        int first = -1;
        foreach (ref readonly Plane bisector in _sites.Bisectors)
        {
            int site = bisector.Site;
            if (!cloud.IsBoundary[site] || 2 * bisector.Offset > cloud.H[site])
                continue;
            if (first < 0)
            {
                first = site;
                continue;
            }
            if (Point.Dot(cloud.Normal(first), cloud.Normal(site)) > SmoothCosine && (IsConcave(first) || IsConcave(site)))
            {
                Point normal = (cloud.Normal(first) + cloud.Normal(site)).Normalized();
                double depth = Math.Max(Point.Dot(normal, cloud[first] - cloud[point]), Point.Dot(normal, cloud[site] - cloud[point]));
                _convex.Clip(new Plane(normal, Math.Max(0, depth), Plane.Wall));
            }
            return;
        }
    }

    /// <summary>Whether the flat wall of a site ends at a point in a convex corner, whose own normal tells nothing of that wall.</summary>
    private bool IsCornerOf(int point, in Plane bisector) =>
        cloud.IsBoundary[point]
        && Math.Abs(Point.Dot(cloud.Normal(bisector.Site), bisector.Normal)) < FlatSine
        && Point.Dot(cloud.Normal(point), bisector.Normal) < -CornerSine;

    private bool IsConcave(int site)
    {
        if (!cloud.IsBoundary[site])
            return false;
        if (tangents[site] == Tangent.Unknown)
        {
            cloud.Tree.Within(cloud[site], SupportRadius * cloud.H[site], _found);
            (Point normal, double slack, bool supports) = (cloud.Normal(site), Slack * cloud.H[site], true);
            foreach (int other in _found)
                supports = supports && (Point.Dot(normal, cloud[other] - cloud[site]) <= slack || cloud.Separates(site, other));
            tangents[site] = supports ? Tangent.Supporting : Tangent.Cutting;
        }
        return tangents[site] == Tangent.Cutting;
    }

    /// <summary>
    /// Two cells may be cut by different planes, and so disagree on their face. Both take the smaller. What a cell loses becomes a
    /// boundary face through its point, which keeps Σ area · normal zero.
    /// </summary>
    private void AgreeWithNeighbours(int point, Cell cell)
    {
        Point lost = default;
        for (int face = cell.Faces.Count - 1; face >= 0; face--)
        {
            (int site, double weight) = cell.Faces[face];
            double theirs = Recent(site).WeightTo(point);
            if (theirs > 0 && weight - theirs <= 1e-12 * weight)
                continue;
            lost += (weight - theirs) * (cloud[site] - cloud[point]);
            if (theirs > 0)
                cell.Faces[face] = (site, theirs);
            else
                cell.Faces.RemoveAt(face);
        }
        if (lost.Length > 0)
            cell.BoundaryFaces.Add(new BoundaryFace(point, -1, lost.Length, cloud[point], lost.Normalized()));
    }

    private Cell Recent(int point)
    {
        ref (int Point, Cell? Cell) entry = ref _recent[point % RecentCells];
        if (entry.Cell is null || entry.Point != point)
            Shape(entry.Point = point, [], entry.Cell ??= new Cell());
        return entry.Cell;
    }
}
