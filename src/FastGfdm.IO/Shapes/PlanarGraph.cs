using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using NetTopologySuite.Noding;
using NetTopologySuite.Operation.Polygonize;

namespace FastGfdm.IO.Shapes;

/// <summary>Segments that cut the plane into pieces. The domain is every enclosed piece that holds no hole point.</summary>
internal sealed class PlanarGraph(string path)
{
    /// <summary>A vertex lies on a segment if it is within this part of the segment's length.</summary>
    private const double Tolerance = 1e-9;

    private readonly Dictionary<Coordinate, int> _vertexAt = [];

    public List<Point> Vertices { get; } = [];

    public List<(int From, int To, string? Name)> Segments { get; } = [];

    public List<Point> Holes { get; } = [];

    public List<(Point Inside, string Name)> Regions { get; } = [];

    public Domain ToDomain()
    {
        var skin = new Skin(2);
        Polygonizer polygonizer = Polygonize(SplitSegments(skin.Boundaries));
        Polygon[] pieces = [.. polygonizer.GetPolygons().Cast<Polygon>()];
        Func<Coordinate, int> pieceAt = Locator(pieces);

        // Without this, a gap in the outline would leave just the closed rings within it.
        if (polygonizer.GetDangles().SelectMany(line => line.Coordinates).FirstOrDefault(end => pieceAt(end) < 0) is { } loose)
            throw Refusal("the segments do not close: there is a loose one at", loose);

        HashSet<int> holes = [.. Holes.Select(hole => pieceAt(At(hole)))];
        var names = new Dictionary<int, string>();
        foreach ((Point inside, string name) in Regions)
            names[pieceAt(At(inside))] = name;
        int[] kept = [.. Enumerable.Range(0, pieces.Length).Except(holes)];
        if (kept.Length == 0)
            throw new InvalidInputException($"{path}: the segments enclose nothing, or nothing but holes.");

        Dictionary<string, Domain> regions = kept.Where(names.ContainsKey).GroupBy(piece => names[piece])
            .ToDictionary(region => region.Key, region => ShapeOf(region, new Skin(2), $"{path}, region '{region.Key}'"));
        return ShapeOf(kept, skin, path).WithRegions(regions.AsReadOnly());

        Domain ShapeOf(IEnumerable<int> members, Skin outline, string place)
        {
            foreach (int piece in members)
                ToggleEdges(outline, pieces[piece]);
            return DomainFile.Blaming(place, () => outline.ToDomain(Vertices));
        }
    }

    /// <summary>Adding zero turns −0 into 0, which hashes differently.</summary>
    private static Coordinate At(Point point) => new(point.X + 0.0, point.Y + 0.0);

    /// <summary>Finds the piece that holds a position, or −1.</summary>
    private static Func<Coordinate, int> Locator(Polygon[] pieces)
    {
        var index = new STRtree<int>();
        for (int piece = 0; piece < pieces.Length; piece++)
            index.Insert(pieces[piece].EnvelopeInternal, piece);
        IndexedPointInAreaLocator[] locators = [.. pieces.Select(piece => new IndexedPointInAreaLocator(piece))];
        return at => index.Query(new Envelope(at)).FirstOrDefault(piece => locators[piece].Locate(at) != Location.Exterior, -1);
    }

    /// <summary>Cuts each segment at the vertices on it, as where an interface meets the middle of a wall.</summary>
    private HashSet<Face> SplitSegments(Groups<Face> boundaries)
    {
        var index = new STRtree<Coordinate>();
        foreach (int vertex in Segments.SelectMany(segment => new[] { segment.From, segment.To }))
        {
            if (At(Vertices[vertex]) is var at && _vertexAt.TryAdd(at, vertex))
                index.Insert(new Envelope(at), at);
        }

        var edges = new HashSet<Face>();
        foreach ((int from, int to, string? name) in Segments)
        {
            var line = new LineSegment(At(Vertices[from]), At(Vertices[to]));
            double reach = Tolerance * line.Length;
            var near = new Envelope(line.P0, line.P1);
            near.ExpandBy(reach);
            int[] stops =
                [.. index.Query(near).Where(at => line.Distance(at) <= reach).OrderBy(line.P0.Distance).Select(at => _vertexAt[at])];
            for (int stop = 1; stop < stops.Length; stop++)
            {
                Face edge = Face.Around(stops[stop - 1], stops[stop]);
                edges.Add(edge);
                if (name is not null)
                    boundaries.Named(name).Add(edge);
            }
        }
        return edges;
    }

    private Polygonizer Polygonize(HashSet<Face> edges)
    {
        Coordinate[][] lines = [.. edges.Select(edge => new[] { At(Vertices[edge.A]), At(Vertices[edge.B]) })];
        var validator = new FastNodingValidator(lines.Select(line => (ISegmentString)new BasicSegmentString(line, null)).ToList());
        if (!validator.IsValid)
            throw Refusal("segments cross without a vertex at", validator.Intersections[0]);

        var polygonizer = new Polygonizer();
        foreach (Coordinate[] line in lines)
            polygonizer.Add(new LineString(line));
        return polygonizer;
    }

    private void ToggleEdges(Skin skin, Polygon piece)
    {
        foreach (Coordinate[] ring in piece.InteriorRings.Append(piece.ExteriorRing).Select(ring => ring.Coordinates))
        {
            for (int k = 1; k < ring.Length; k++)
                skin.Toggle(Face.Around(_vertexAt[ring[k - 1]], _vertexAt[ring[k]]));
        }
    }

    private InvalidInputException Refusal(string cause, Coordinate at) => new($"{path}: {cause} {new Point(at.X, at.Y)}.");
}
