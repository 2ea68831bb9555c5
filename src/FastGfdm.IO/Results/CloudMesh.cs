using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.IO.Results;

/// <summary>Joins a cloud's points into triangles or tetrahedra for display: the Delaunay simplices that lie inside the body.</summary>
internal sealed class CloudMesh
{
    /// <summary>In units of h: no simplex within a bare cloud has an edge this long.</summary>
    private const double LongestBareEdge = 2;

    /// <summary>A simplex between boundary points is a flake on a wall if it is thinner than this part of its size.</summary>
    private const double FlakeThickness = 1e-5;

    private readonly Workers _workers;

    public CloudMesh(PointCloud cloud, int threads)
    {
        _workers = new Workers(threads);
        Points = new SortedCloud(_workers);
        Points.Load(cloud);
    }

    public SortedCloud Points { get; }

    /// <summary>The corners of the simplices, by the host's numbers.</summary>
    /// <param name="wanted">Chooses the points to join, by their sorted numbers. All, if it is null.</param>
    public Memory<int> Connect(Func<int, bool>? wanted = null)
    {
        int[] chosen = [.. Enumerable.Range(0, Points.Count).Where(wanted ?? (_ => true))];
        int width = Points.Dimension + 1;
        Memory<int> corners = Delaunay.Triangulate(Array.ConvertAll(chosen, new SlitOpener(Points).Position), Points.Dimension);
        _workers.For(corners.Length / width, SortedCloud.Grain, chunk =>
        {
            for (int s = chunk.Start; s < chunk.End; s++)
            {
                Span<int> simplex = corners.Span.Slice(s * width, width);
                foreach (ref int corner in simplex)
                    corner = chosen[corner];
                bool isInside = IsInside(simplex);
                foreach (ref int corner in simplex)
                    corner = isInside ? Points.HostIndex[corner] : -1;
            }
        });

        Span<int> all = corners.Span;
        int length = 0;
        foreach (int corner in all)
        {
            if (corner >= 0)
                all[length++] = corner;
        }
        return corners[..length];
    }

    private bool IsInside(ReadOnlySpan<int> simplex)
    {
        (Bounds box, Point offset, bool onBoundary) = (Bounds.Empty, default, true);
        foreach (int corner in simplex)
        {
            box = box.Union(Points[corner]);
            offset += Points[corner] - Points[simplex[0]];
            onBoundary &= Points.IsBoundary[corner];
        }
        Point centroid = Points[simplex[0]] + offset / simplex.Length;

        if (onBoundary && IsFlake(simplex, box.Size.Length))
            return false;
        if (Points.Domain is Domain domain)
            return domain.IsConvex || !domain.AnyFacetNear(box) || (domain.Contains(centroid) && !CrossesWall(simplex));
        return !HasLongEdge(simplex)
            && !(onBoundary && LiesBeforeNormals(simplex, centroid))
            && !(Points.HasWallsNear(box) && CrossesWall(simplex));
    }

    private bool IsFlake(ReadOnlySpan<int> simplex, double size)
    {
        Point origin = Points[simplex[0]], a = (Points[simplex[1]] - origin) / size, b = (Points[simplex[2]] - origin) / size;
        Point c = simplex.Length == 4 ? (Points[simplex[3]] - origin) / size : new Point(0, 0, 1);
        return Point.Dot(Point.Cross(a, b), c) < FlakeThickness;
    }

    private bool LiesBeforeNormals(ReadOnlySpan<int> simplex, Point centroid)
    {
        double height = 0;
        foreach (int corner in simplex)
            height += Point.Dot(centroid - Points[corner], Points.Normal(corner));
        return height > 0;
    }

    private bool CrossesWall(ReadOnlySpan<int> simplex) => AnyEdge(simplex, static (points, i, j) => points.Separates(i, j));

    private bool HasLongEdge(ReadOnlySpan<int> simplex) =>
        AnyEdge(simplex, static (points, i, j) => (points[i] - points[j]).Length > LongestBareEdge * Math.Max(points.H[i], points.H[j]));

    private bool AnyEdge(ReadOnlySpan<int> simplex, Func<SortedCloud, int, int, bool> test)
    {
        for (int k = 1; k < simplex.Length; k++)
        {
            foreach (int other in simplex[..k])
            {
                if (test(Points, simplex[k], other))
                    return true;
            }
        }
        return false;
    }
}
