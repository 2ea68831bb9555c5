using FastGfdm.Clouds;
using FastGfdm.Geometry;

namespace FastGfdm.Upkeep;

/// <summary>What a point lies on. Where two points are too close, the one of the later role gives way.</summary>
internal enum Role : byte
{
    Corner,

    /// <summary>The boundary in two dimensions; a sharp edge or a border between named groups in three.</summary>
    Curve,

    Surface,
    Interior,

    /// <summary>The point has been removed.</summary>
    Gone,
}

/// <summary>The corners, curves and surfaces of a domain, each of which needs points of its own.</summary>
internal sealed class Outline
{
    private readonly Dictionary<(int, int), int> _wallOfEdge = [];
    private readonly List<int> _touched = [];

    public Outline(Domain domain)
    {
        (Domain, Walls) = (domain, new WallTable(domain));
        for (int f = 0; f < domain.Facets.Length; f++)
        {
            ref readonly Facet facet = ref domain.Facets[f];
            (domain.Dimension == 2 ? Curves : Surfaces).Add(new Simplex(facet.A, facet.B, facet.C, f));
        }

        // The bends of a sampled shape are not its own.
        foreach (FeatureGraph.Node node in domain.IsSampled ? [] : new FeatureGraph(domain).Nodes)
        {
            if (IsCorner(node))
            {
                int wall = Walls.Join([.. node.Edges.SelectMany(edge => new[] { edge.Facet, edge.OtherFacet })]);
                Corners.Add((node.Position, wall));
            }
            foreach (FeatureGraph.Edge edge in node.Edges.Where(edge => edge.From == node && edge.Facet != edge.OtherFacet))
            {
                int wall = Walls.Join([edge.Facet, edge.OtherFacet]);
                _wallOfEdge[(edge.Facet, edge.OtherFacet)] = wall;
                Curves.Add(new Simplex(node.Position, edge.To.Position, edge.To.Position, wall));
            }
        }
    }

    public Domain Domain { get; }

    public WallTable Walls { get; }

    public List<(Point Position, int Wall)> Corners { get; } = [];

    public List<Simplex> Curves { get; } = [];

    public List<Simplex> Surfaces { get; } = [];

    /// <summary>What a place on a facet belongs to, corners aside.</summary>
    public (Role Role, int Wall) Classify(Point position, int facet, double tolerance)
    {
        if (Domain.Dimension == 2)
            return (Role.Curve, facet);
        Domain.Touching(position, tolerance, _touched);
        foreach (int first in _touched)
        {
            foreach (int second in _touched)
            {
                if (_wallOfEdge.TryGetValue((first, second), out int wall))
                    return (Role.Curve, wall);
            }
        }
        return (Role.Surface, facet);
    }

    /// <summary>Whether two points lie on the two walls of a slit or a plate, and so neither crowd nor stand in for each other.</summary>
    public bool AreApart(int wall, int other) => wall != WallTable.None && other != WallTable.None && Walls.AreApart(wall, other);

    private bool IsCorner(FeatureGraph.Node node) => node.Edges is [var first, var second]
        ? node.Straightness < FeatureGraph.SharpCosine || (Domain.Dimension == 2 && !Domain.ShareGroups(first.Facet, second.Facet))
        : node.Edges.Count > 2;
}
