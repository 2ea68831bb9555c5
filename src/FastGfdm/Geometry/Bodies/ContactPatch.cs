using NetTopologySuite.Operation.Polygonize;
using NetTopologySuite.Triangulate.Polygon;
using Nts = NetTopologySuite.Geometries;

namespace FastGfdm.Geometry;

/// <summary>
/// Triangles of several bodies that lie on each other. What two bodies cover is contact, and what one covers stays boundary. Only the
/// outlines of the faces matter for that, and not how they were cut into triangles.
/// </summary>
internal sealed class ContactPatch
{
    /// <summary>A patch is flat if it stays within so many tolerances of a plane: its normal is rounded too.</summary>
    private const double FlatTolerances = 10;

    /// <summary>The time to cut a cell into triangles grows with the square of its holes.</summary>
    private const int FacesInCell = 50;

    private readonly BodyFacets _facets;
    private readonly List<Face> _faces = [];
    private readonly Point _normal;
    private readonly (int From, int To)[] _gridLines;

    /// <summary>A corner that is off the patch's plane, if there is one.</summary>
    private readonly Point? _bend;

    public ContactPatch(BodyFacets facets, int[] members, double tolerance)
    {
        _facets = facets;
        Point[] areas = [.. members.Select(member => facets.AreaVector(facets.Whole(member)))];
        Point largest = areas.MaxBy(area => area.LengthSquared);
        foreach (Point area in areas)
            _normal += Math.Sign(Point.Dot(area, largest)) * area;
        _normal = _normal.Normalized();
        AddFaces(members, areas);

        Point[] corners = [.. members.Select(facets.Whole).SelectMany(f => (int[])[f.A, f.B, f.C]).Select(v => facets.Vertices[v])];
        int bend = Array.FindIndex(corners, corner => Math.Abs(Point.Dot(corner - corners[0], _normal)) > FlatTolerances * tolerance);
        _bend = bend < 0 ? null : corners[bend];
        _gridLines = bend < 0 ? [.. GridLines(corners)] : [];
    }

    /// <summary>The axis along which the patch is seen best.</summary>
    public int Axis => _normal.LargestAxis;

    /// <summary>The edges that must be noded.</summary>
    public List<(int From, int To)> Edges => [.. _faces.SelectMany(face => face.Outline), .. _gridLines];

    /// <summary>The triangles that stay boundary, once the outlines are noded.</summary>
    public List<FacetPart> Remainder(EdgeNoder noder)
    {
        Dictionary<(int From, int To), HashSet<int>> facesAlong = [];
        foreach ((int number, Face face) in _faces.Index())
        {
            foreach ((int from, int to) in face.Outline.SelectMany(noder.Parts))
            {
                facesAlong.TryAdd(Undirected(from, to), []);
                Toggle(facesAlong[Undirected(from, to)], number);
            }
        }

        // Where all outlines come in pairs, nothing is left, and the patch need not be flat.
        if (facesAlong.Values.All(faces => faces.Count % 2 == 0))
            return [];
        if (_bend is Point place)
            throw InvalidInputException.Because($"The contact at {place.ToString(3)} is curved, and its facets do not match.");
        foreach ((int from, int to) in _gridLines.SelectMany(noder.Parts))
            facesAlong.TryAdd(Undirected(from, to), []);
        return Uncovered(facesAlong);
    }

    private static (int From, int To) Undirected(int from, int to) => (Math.Min(from, to), Math.Max(from, to));

    private static void Toggle<T>(HashSet<T> set, T member)
    {
        if (!set.Remove(member))
            set.Add(member);
    }

    private void AddFaces(int[] members, Point[] areas)
    {
        // The members are in order, so the faces of each body come last while it is added.
        int firstOfBody = 0;
        foreach ((int member, Point area) in members.Zip(areas))
        {
            if (_faces.Count > 0 && _facets.Owner(_faces[^1].Facet) != _facets.Owner(member))
                firstOfBody = _faces.Count;
            bool facesUp = area[Axis] > 0;
            int face = _faces.FindIndex(firstOfBody, face => face.FacesUp == facesUp && _facets.AreAlike(face.Facet, member));
            if (face < 0)
                _faces.Add(new Face(member, facesUp, []));
            FacetPart whole = _facets.Whole(member);
            foreach ((int from, int to) in (ReadOnlySpan<(int, int)>)[(whole.A, whole.B), (whole.B, whole.C), (whole.C, whole.A)])
                Toggle(_faces[face < 0 ? _faces.Count - 1 : face].Outline, Undirected(from, to));
        }
    }

    /// <summary>Lines across a flat patch with many faces, such as a board full of parts. They leave each cell with few holes.</summary>
    private IEnumerable<(int From, int To)> GridLines(Point[] corners)
    {
        int strips = (int)Math.Sqrt(_faces.Count / FacesInCell);
        Bounds bounds = corners.Aggregate(Bounds.Empty, (box, corner) => box.Union(corner));
        bounds = bounds.Inflated(0.1 * bounds.Size.Length);
        for (int turn = 1; turn <= 2; turn++)
        {
            (int across, int along) = ((Axis + turn) % 3, (Axis + 3 - turn) % 3);
            for (int line = 1; line < strips; line++)
            {
                foreach (Point end in (Point[])[bounds.Min, bounds.Max])
                {
                    Point p = corners[0].With(across, bounds.Min[across] + bounds.Size[across] * line / strips).With(along, end[along]);
                    _facets.Vertices.Add(p.With(Axis, p[Axis] - Point.Dot(p - corners[0], _normal) / _normal[Axis]));
                }
                yield return (_facets.Vertices.Count - 2, _facets.Vertices.Count - 1);
            }
        }
    }

    /// <summary>Adding zero turns −0 into 0, which hashes differently.</summary>
    private Nts.Coordinate Projected(int vertex) =>
        new(_facets.Vertices[vertex][(Axis + 1) % 3] + 0.0, _facets.Vertices[vertex][(Axis + 2) % 3] + 0.0);

    /// <summary>The outlines cut the plane into cells. Those that an odd number of faces cover are cut into triangles.</summary>
    private List<FacetPart> Uncovered(Dictionary<(int From, int To), HashSet<int>> facesAlong)
    {
        var polygonizer = new Polygonizer();
        Dictionary<Nts.Coordinate, int> vertexAt = [];
        foreach ((int from, int to) in facesAlong.Keys)
        {
            (vertexAt[Projected(from)], vertexAt[Projected(to)]) = (from, to);
            polygonizer.Add(new Nts.LineString([Projected(from), Projected(to)]));
        }
        Nts.Polygon[] cells = [.. polygonizer.GetPolygons().Cast<Nts.Polygon>()];
        HashSet<int>?[] covers = Covers([.. cells.Select(cell => EdgesOf(cell, vertexAt).ToArray())], facesAlong);

        List<FacetPart> parts = [];
        foreach ((Nts.Polygon cell, HashSet<int>? cover) in cells.Zip(covers))
        {
            if (cover is null || cover.Count % 2 == 0)
                continue;
            Face face = _faces[cover.Min()];
            foreach (var triangle in new ConstrainedDelaunayTriangulator(cell).GetTriangles())
            {
                int Corner(int k) => vertexAt[triangle.GetCoordinate(k)];
                var part = new FacetPart(face.Facet, Corner(0), Corner(1), Corner(2));
                parts.Add(_facets.AreaVector(part)[Axis] > 0 == face.FacesUp ? part : part with { B = part.C, C = part.B });
            }
        }
        return parts;
    }

    private static IEnumerable<(int From, int To)> EdgesOf(Nts.Polygon cell, Dictionary<Nts.Coordinate, int> vertexAt) =>
        cell.InteriorRings.Append(cell.ExteriorRing)
            .Select(ring => ring.Coordinates)
            .SelectMany(ring => ring.Zip(ring.Skip(1), (from, to) => Undirected(vertexAt[from], vertexAt[to])));

    /// <summary>The faces that cover each cell. None covers the outside, and to cross a face's outline is to enter or leave it.</summary>
    private static HashSet<int>?[] Covers((int From, int To)[][] cells, Dictionary<(int From, int To), HashSet<int>> facesAlong)
    {
        ILookup<(int From, int To), int> cellsAt = cells
            .SelectMany((edges, cell) => edges.Select(edge => (Edge: edge, Cell: cell)))
            .ToLookup(side => side.Edge, side => side.Cell);
        var covers = new HashSet<int>?[cells.Length];
        var reached = new Queue<int>();
        foreach (IGrouping<(int From, int To), int> edge in cellsAt.Where(edge => edge.Count() == 1))
            Cross(edge.Key, []);
        while (reached.TryDequeue(out int cell))
        {
            foreach ((int From, int To) edge in cells[cell])
                Cross(edge, covers[cell]!);
        }
        return covers;

        void Cross((int From, int To) edge, HashSet<int> before)
        {
            foreach (int cell in cellsAt[edge].Where(cell => covers[cell] is null))
            {
                HashSet<int> cover = covers[cell] = [.. before];
                cover.SymmetricExceptWith(facesAlong[edge]);
                reached.Enqueue(cell);
            }
        }
    }

    /// <summary>The triangles of a patch that are like one facet, by their outline.</summary>
    private sealed record Face(int Facet, bool FacesUp, HashSet<(int From, int To)> Outline);
}
