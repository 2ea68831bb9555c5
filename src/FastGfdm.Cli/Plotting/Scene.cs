using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Geometry;
using FastGfdm.IO.Results;

namespace FastGfdm.Cli.Plotting;

/// <summary>What a picture shows of a solution: triangles on a section and, in 3D, on the surface.</summary>
internal sealed class Scene
{
    /// <summary>In units of h: the points that are joined lie this near to the section, or to a boundary point.</summary>
    private const double SectionReach = 1, SurfaceReach = 0.6;

    /// <summary>The colours of the error start at this share of the median, however far a singular point stands above that.</summary>
    private const double LeastShownError = 0.1;

    private readonly Memory<int> _corners;

    /// <summary>What is shown at each site in place of <c>u</c>, if anything.</summary>
    private readonly double[]? _errors;

    /// <summary>The sites of cut cells and of their neighbours, between which a piece may reach.</summary>
    private readonly HashSet<int> _nearPieces;

    public Scene(Solution solution, Section? section = null, PlotField shown = PlotField.U)
    {
        Solution = solution;
        var table = Cloud.Cells as CutTable;
        Sites = table?.Sites ?? Cloud;
        _nearPieces = [.. table?.Pieces.Select(piece => piece.Node) ?? []];
        _nearPieces.UnionWith(table?.CutFaces.SelectMany(face => (int[])[face.Back.Node, face.Front.Node]) ?? []);
        var ofU = new ColourScale([solution.Min, solution.Max]);
        _errors = shown == PlotField.Error ? LogShares(solution.Error!) : null;
        Scale = _errors is null ? ofU : new ColourScale(_errors);
        Section = section?.Within(Cloud.Bounds) ?? Section.Choose(solution, ofU, ShowsError ? solution.Error!.WorstPlace : null);
        var mesh = new CloudMesh(Sites, solution.Report.Threads);
        _corners = mesh.Connect(Cloud.Dimension == 2 ? null : Visible(mesh.Points));
    }

    public Solution Solution { get; }

    public PointCloud Cloud => Solution.Cloud;

    /// <summary>The points that are joined. Those of pieces lie off the walls, so a cut cloud gives those that it had before.</summary>
    public PointCloud Sites { get; }

    public bool ShowsError => _errors is not null;

    public ColourScale Scale { get; }

    public Section Section { get; }

    public void FillSection(Raster raster, Func<Point, Point> toPixels)
    {
        Span<Vertex> cut = stackalloc Vertex[4];
        for (int start = 0, width = Cloud.Dimension + 1; start < _corners.Length; start += width)
        {
            ReadOnlySpan<int> simplex = _corners.Span.Slice(start, width);
            int count = 0;
            foreach (int i in simplex)
            {
                if (width == 3)
                    cut[count++] = At(i, toPixels);
                else if (Section.IsBelow(Sites[i]))
                    count += CutEdgesFrom(i, simplex, cut[count..], toPixels);
            }

            // Four crossings come in the order of a Z.
            for (int k = 2; k < count; k++)
                raster.Fill(cut[k - 2], cut[k - 1], cut[k], IsRough(simplex));
        }
    }

    /// <summary>Fills each face between three boundary points; the depth buffer hides those that are not on the surface.</summary>
    public void FillSurface(Raster raster, Func<Point, Point> toPixels, Point towardsLight)
    {
        for (int corner = 0; corner < _corners.Length; corner++)
        {
            ReadOnlySpan<int> simplex = _corners.Span.Slice(corner & ~3, 4);
            (int i, int j, int k) = (simplex[corner % 4], simplex[(corner + 1) % 4], simplex[(corner + 2) % 4]);
            if (!Sites.IsBoundary(i) || !Sites.IsBoundary(j) || !Sites.IsBoundary(k))
                continue;
            (Vertex a, Vertex b, Vertex c) = (At(i, toPixels), At(j, toPixels), At(k, toPixels));
            Point normal = Point.Cross(b.Position - a.Position, c.Position - a.Position).Normalized();
            raster.Fill(a, b, c, IsRough(simplex), 0.72 + 0.28 * double.CopySign(1, normal.Z) * Point.Dot(normal, towardsLight));
        }
    }

    /// <summary>The segments in which the domain's boundary meets the section; none for a bare cloud.</summary>
    public IEnumerable<(Point From, Point To)> Outline()
    {
        for (int f = 0; Cloud.Domain is Domain domain && f < domain.Facets.Length; f++)
        {
            Facet facet = domain.Facets[f];
            Point[] ends = facet.IsSegment
                ? [facet.A, facet.B]
                : [.. Enumerable.Range(0, 3).Select(facet.Side).Where(side => Section.IsBelow(side.From) != Section.IsBelow(side.To))
                    .Select(side => side.From + Section.Crossing(side.From, side.To) * (side.To - side.From))];
            if (ends is [Point from, Point to])
                yield return (from, to);
        }
    }

    /// <summary>Whether a simplex has a corner in or beside a cut cell, or corners on two sides of an interface.</summary>
    private bool IsRough(ReadOnlySpan<int> simplex)
    {
        foreach (int corner in simplex)
        {
            bool differs = Solution.Diffusivity[corner] != Solution.Diffusivity[simplex[0]] || Cloud.IsCut
                || Solution.MaterialNumber(corner) != Solution.MaterialNumber(simplex[0]);
            if (_nearPieces.Contains(corner) || (differs && Solution.Sampler.AreApart(simplex[0], corner)))
                return true;
        }
        return false;
    }

    private Vertex At(int i, Func<Point, Point> toPixels) => new(toPixels(Sites[i]), Scale.Level(_errors?[i] ?? Solution.U[i]));

    /// <summary>The pieces of a cell count together. A held point has no share of its own, and takes the lowest colour.</summary>
    private double[] LogShares(DiscretizationError error)
    {
        double[] shares = new double[Sites.Count];
        for (int i = 0; i < Cloud.Count; i++)
            shares[Cloud.UncutIndex(i)] += error.Shares[i];
        double[] ascending = [.. shares.Where(share => share > 0).Order().DefaultIfEmpty(double.Epsilon / LeastShownError)];
        double least = LeastShownError * ascending[ascending.Length / 2];
        return Array.ConvertAll(shares, share => Math.Log10(Math.Max(share, least)));
    }

    private int CutEdgesFrom(int below, ReadOnlySpan<int> simplex, Span<Vertex> crossings, Func<Point, Point> toPixels)
    {
        int count = 0;
        foreach (int above in simplex)
        {
            if (Section.IsBelow(Sites[above]))
                continue;
            double share = Section.Crossing(Sites[below], Sites[above]);
            (Vertex from, Vertex to) = (At(below, toPixels), At(above, toPixels));
            Point position = from.Position + share * (to.Position - from.Position);
            crossings[count++] = new Vertex(position, double.Lerp(from.Level, to.Level, share));
        }
        return count;
    }

    private Func<int, bool> Visible(SortedCloud points)
    {
        bool[] isNearSurface = new bool[points.Count];
        var near = new List<int>();
        foreach (int i in Enumerable.Range(0, points.Count).Where(i => points.IsBoundary[i]))
        {
            points.Tree.Within(points[i], SurfaceReach * points.H[i], near);
            foreach (int j in near)
                isNearSurface[j] = true;
        }
        return i => isNearSurface[i] || Math.Abs(Section.Height(points[i])) <= SectionReach * points.H[i];
    }
}
