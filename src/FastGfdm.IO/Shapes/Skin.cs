using FastGfdm.Geometry;

namespace FastGfdm.IO.Shapes;

/// <summary>The boundary of a set of elements: the faces that only one of them has.</summary>
internal sealed class Skin(int dimension)
{
    /// <summary>Each face with its element.</summary>
    private readonly Dictionary<Face, int> _faces = [];

    /// <summary>Named faces. Those that are not on the skin are left out of the domain's boundaries.</summary>
    public Groups<Face> Boundaries { get; init; } = [];

    /// <summary>Adds a face of an element, or removes it if the element on its other side has added it.</summary>
    /// <returns>That other element, or −1.</returns>
    public int Toggle(Face face, int element = 0)
    {
        if (_faces.Remove(face, out int other))
            return other;
        if (face.CornerCount >= dimension)
            _faces.Add(face, element);
        return -1;
    }

    /// <summary>All that the skin encloses, as one shape.</summary>
    public Domain ToDomain(IReadOnlyList<Point> vertices) => Bodies(vertices, _ => 0)[0].Shape;

    /// <summary>A shape for each body, given the body of each element.</summary>
    public List<(int Key, Domain Shape)> Bodies(IReadOnlyList<Point> vertices, Func<int, int> bodyOf)
    {
        (List<Point> used, int[] corners, Dictionary<string, int[]> names) = Facets(vertices);
        int[] bodies = [.. _faces.SelectMany(face => Enumerable.Repeat(bodyOf(face.Value), FacetCount(face.Key)))];
        return Shells.Split(dimension, used, corners, names, facet => bodies[facet]);
    }

    /// <summary>A shape for each separate piece of the skin.</summary>
    public List<Domain> Pieces(IReadOnlyList<Point> vertices)
    {
        (List<Point> used, int[] corners, Dictionary<string, int[]> names) = Facets(vertices);
        return Shells.Connected(dimension, used, corners, names);
    }

    private static int FacetCount(Face face) => face.CornerCount == 4 ? 2 : 1;

    private (List<Point> Vertices, int[] Corners, Dictionary<string, int[]> Names) Facets(IReadOnlyList<Point> vertices)
    {
        var (used, numbers, facets) = (new List<Point>(), new Dictionary<int, int>(), new List<int>());
        var firstFacets = new Dictionary<Face, int>();
        foreach (Face face in _faces.Keys)
        {
            firstFacets[face] = facets.Count / dimension;
            ReadOnlySpan<int> corners = [face.A, face.B, face.C, face.A, face.C, face.D];
            foreach (int corner in corners[..(dimension * FacetCount(face))])
            {
                if (numbers.TryAdd(corner, used.Count))
                    used.Add(vertices[corner]);
                facets.Add(numbers[corner]);
            }
        }

        var names = new Groups<int>();
        foreach ((string name, List<Face> faces) in Boundaries)
        {
            foreach (Face face in faces.Where(_faces.ContainsKey).Distinct())
                names.Named(name).AddRange(Enumerable.Range(firstFacets[face], FacetCount(face)));
        }
        return (used, [.. facets], names.ToArrays());
    }
}
