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

    private readonly BodyFacets _facets;
    private readonly List<Face> _faces = [];
    private readonly int[] _members;
    private readonly Point _normal;

    public ContactPatch(BodyFacets facets, int[] members)
    {
        (_facets, _members) = (facets, members);
        Point[] areas = [.. members.Select(member => facets.AreaVector(facets.Whole(member)))];
        Point largest = areas.MaxBy(area => area.LengthSquared);
        foreach (Point area in areas)
            _normal += Math.Sign(Point.Dot(area, largest)) * area;
        _normal = _normal.Normalized();

        // The members are in order, so the faces of each body come last while it is added.
        int firstOfBody = 0;
        foreach ((int member, Point area) in members.Zip(areas))
        {
            if (_faces.Count > 0 && facets.Owner(_faces[^1].Facet) != facets.Owner(member))
                firstOfBody = _faces.Count;
            bool facesUp = area[Axis] > 0;
            int face = _faces.FindIndex(firstOfBody, face => face.FacesUp == facesUp && facets.AreAlike(face.Facet, member));
            if (face < 0)
                _faces.Add(new Face(member, facesUp, []));
            FacetPart whole = facets.Whole(member);
            foreach ((int from, int to) in (ReadOnlySpan<(int, int)>)[(whole.A, whole.B), (whole.B, whole.C), (whole.C, whole.A)])
                Toggle(_faces[face < 0 ? _faces.Count - 1 : face].Outline, Undirected(from, to));
        }
    }

    /// <summary>The axis along which the patch is seen best.</summary>
    public int Axis => _normal.LargestAxis;

    public List<(int From, int To)> Outlines => [.. _faces.SelectMany(face => face.Outline)];

    /// <summary>The triangles that stay boundary, once the outlines are noded.</summary>
    public List<FacetPart> Remainder(EdgeNoder noder, double tolerance)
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
        RefuseIfCurved(tolerance);
        return Uncovered(facesAlong.Where(edge => edge.Value.Count > 0).ToDictionary());
    }

    private static (int From, int To) Undirected(int from, int to) => (Math.Min(from, to), Math.Max(from, to));

    private static void Toggle<T>(HashSet<T> set, T member)
    {
        if (!set.Remove(member))
            set.Add(member);
    }

    private void RefuseIfCurved(double tolerance)
    {
        Point origin = _facets.Vertices[_facets.Whole(_members[0]).A];
        foreach (FacetPart whole in _members.Select(_facets.Whole))
        {
            foreach (Point corner in (ReadOnlySpan<Point>)[_facets.Vertices[whole.A], _facets.Vertices[whole.B], _facets.Vertices[whole.C]])
            {
                if (Math.Abs(Point.Dot(corner - origin, _normal)) > FlatTolerances * tolerance)
                    throw InvalidInputException.Because($"The contact at {corner.ToString(3)} is curved, and its facets do not match.");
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
