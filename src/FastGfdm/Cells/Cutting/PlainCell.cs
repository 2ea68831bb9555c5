using System.Runtime.InteropServices;
using FastGfdm.Clouds;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// The Voronoi cell of a site among all others, with no regard to a domain, as far as the sites within a radius settle it.
/// </summary>
internal sealed class PlainCell(SortedCloud cloud, Rounding rounding, int simdWidth)
{
    /// <summary>Twice the largest hole of an even cloud, in units of h.</summary>
    public const double FirstRadius = 0.9;

    private readonly NearbySites _sites = new(cloud);
    private readonly List<Point> _vertices = [];
    private readonly List<Plane> _planes = [];

    public ConvexCell Convex { get; } = ConvexCell.Create(cloud.Dimension, simdWidth);

    /// <summary>The width up to which a face is an artefact of rounding.</summary>
    public double Negligible => rounding.Negligible(2 * Convex.Reach(), _sites.Nearest);

    public void Shape(int site, double radius)
    {
        _sites.Find(site, radius, []);
        _sites.Frame(Convex, rounding.Tolerance);
        Convex.Clip(_sites.Bisectors);
    }

    public bool Settle(double reach) => _sites.Settle(reach);

    /// <summary>The box round the cell, measured from zero.</summary>
    public Bounds Box()
    {
        Convex.ListVertices(_vertices);
        Bounds box = Bounds.Empty;
        foreach (Point vertex in _vertices)
            box = box.Union(cloud[_sites.Owner] + vertex);
        return box;
    }

    /// <summary>The cell as one fragment. Its bits do not depend on the order of the sites, so two ranks cut it alike.</summary>
    public Fragment ToFragment(double tolerance, ReadOnlySpan<Plane> walls)
    {
        _planes.Clear();
        _planes.AddRange(_sites.Bisectors);
        _planes.Sort(static (a, b) =>
            (a.Offset, a.Normal.X, a.Normal.Y, a.Normal.Z).CompareTo((b.Offset, b.Normal.X, b.Normal.Y, b.Normal.Z)));
        _sites.Frame(Convex, rounding.Tolerance);
        Convex.Clip(CollectionsMarshal.AsSpan(_planes));
        foreach (Plane wall in walls)
            Convex.Clip(wall);
        Convex.Measure();

        var cell = new Fragment(cloud.Dimension, tolerance);
        for (int face = 0; face < Convex.Planes.Length; face++)
        {
            if (!(Convex.Areas[face] > 0))
                continue;
            Plane plane = Convex.Planes[face];
            Convex.ListCorners(face, _vertices);
            if (Polygon.Hull(_vertices, plane.Normal, cloud.Dimension) is not Polygon shape)
                continue;
            cell.Portals.Add(new Portal(shape, plane, null) { Back = cell });
            if (plane.Site == Plane.Wall)
                cell.Walls.Add(new Sheet(shape, plane, -1, tolerance));
        }
        return cell;
    }
}
