namespace FastGfdm.Geometry;

/// <summary>The facets of several bodies in one list, with those of cavities turned over.</summary>
internal sealed class BodyFacets
{
    private readonly IReadOnlyList<Body> _bodies;
    private readonly List<int> _corners = [], _owners = [], _firstFacets = [];

    public BodyFacets(IReadOnlyList<Body> bodies)
    {
        (_bodies, Dimension) = (bodies, bodies[0].Shape.Dimension);
        foreach ((int owner, Body body) in bodies.Index())
        {
            _firstFacets.Add(Count);
            Append(body, owner);
        }
    }

    public int Dimension { get; }

    public int Count => _owners.Count;

    /// <summary>No two bodies share a vertex. Joining adds more.</summary>
    public List<Point> Vertices { get; } = [];

    /// <summary>The number in this list of a body's facet.</summary>
    public int Number(int body, int facet) => _firstFacets[body] + facet;

    public int Owner(int facet) => _owners[facet];

    /// <summary>A facet as it is. A segment repeats its end.</summary>
    public FacetPart Whole(int facet) =>
        new(facet, _corners[facet * Dimension], _corners[facet * Dimension + 1], _corners[(facet + 1) * Dimension - 1]);

    /// <summary>The normal of a triangle, times twice its area.</summary>
    public Point AreaVector(FacetPart part) => Point.Cross(Vertices[part.B] - Vertices[part.A], Vertices[part.C] - Vertices[part.A]);

    /// <summary>Whether two facets are of one piece of surface, and have the same names.</summary>
    public bool AreAlike(int facet, int other)
    {
        (Domain shape, int first) = (_bodies[Owner(facet)].Shape, _firstFacets[Owner(facet)]);
        return Owner(facet) == Owner(other)
            && shape.Shell(facet - first) == shape.Shell(other - first)
            && shape.ShareGroups(facet - first, other - first);
    }

    /// <summary>The domain within some parts of the facets, each of which keeps the names of its facet.</summary>
    public Domain ToDomain(List<FacetPart> parts, bool isOriented, double joinTolerance)
    {
        ILookup<int, int> partsOf = Enumerable.Range(0, parts.Count).ToLookup(part => parts[part].Facet);
        Dictionary<string, int[]> groups = _bodies
            .SelectMany((body, owner) => body.Shape.Groups.Select(group => (Name: group.Key, Members: group.Value, Owner: owner)))
            .GroupBy(group => group.Name, group => Enumerable.Range(0, group.Members.Length)
                .Where(group.Members.Get)
                .SelectMany(facet => partsOf[Number(group.Owner, facet)]))
            .ToDictionary(group => group.Key, group => group.SelectMany(members => members).ToArray());
        int[] corners = [.. parts.SelectMany(part => Dimension == 2 ? (int[])[part.A, part.B] : [part.A, part.B, part.C])];
        return Domain.FromBodies(Dimension, Vertices, corners, groups, isOriented, joinTolerance);
    }

    private void Append(Body body, int owner)
    {
        Dictionary<int, int> numbers = [];
        for (int f = 0; f < body.Shape.Facets.Length; f++)
        {
            _owners.Add(owner);
            for (int k = 0; k < Dimension; k++)
            {
                int corner = body.IsCavity ? Dimension - 1 - k : k, vertex = body.Shape.Vertex(f, corner);
                if (numbers.TryAdd(vertex, Vertices.Count))
                    Vertices.Add(body.Shape.Facets[f].Side(corner).From);
                _corners.Add(numbers[vertex]);
            }
        }
    }
}

/// <summary>A triangle, or a segment from A to B, by the numbers of its vertices.</summary>
/// <param name="Facet">The facet whose names it has.</param>
/// <param name="A">The first vertex.</param>
/// <param name="B">The second.</param>
/// <param name="C">The third.</param>
internal readonly record struct FacetPart(int Facet, int A, int B, int C);
