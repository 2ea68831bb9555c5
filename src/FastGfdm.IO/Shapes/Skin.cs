namespace FastGfdm.IO.Shapes;

/// <summary>The boundary of a set of elements: the faces that only one of them has.</summary>
internal sealed class Skin(int dimension)
{
    private readonly HashSet<Face> _faces = [];
    private readonly Dictionary<string, Skin> _regions = [];

    /// <summary>Named faces. Those that are not on the skin are left out of the domain's boundaries.</summary>
    public Groups<Face> Boundaries { get; } = [];

    /// <summary>The skin of a named part, which starts empty.</summary>
    public Skin Region(string name) => _regions.TryGetValue(name, out Skin? region) ? region : _regions[name] = new Skin(dimension);

    /// <summary>Adds a face of an element, or removes it if the element on its other side has added it.</summary>
    public void Toggle(Face face)
    {
        if (face.CornerCount >= dimension && !_faces.Remove(face))
            _faces.Add(face);
    }

    public Domain ToDomain(string path, IReadOnlyList<Point> vertices)
    {
        var parts = _regions.ToDictionary(part => part.Key, part => part.Value.ToDomain($"{path}, region '{part.Key}'", vertices));
        var (used, numbers, facets) = (new List<Point>(), new Dictionary<int, int>(), new List<int>());
        var firstFacets = new Dictionary<Face, int>();
        foreach (Face face in _faces)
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
            foreach (Face face in faces.Where(_faces.Contains).Distinct())
                names.Named(name).AddRange(Enumerable.Range(firstFacets[face], FacetCount(face)));
        }
        return DomainFile.Blaming(path, () => Domain.FromFacets(dimension, used, facets, names.ToArrays(), parts));
    }

    private static int FacetCount(Face face) => face.CornerCount == 4 ? 2 : 1;
}
