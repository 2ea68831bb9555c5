using FastGfdm.Geometry;

namespace FastGfdm.Clouds;

/// <summary>
/// The curves that must carry points: in two dimensions the whole boundary, and in three its sharp edges and the borders between
/// named groups.
/// </summary>
internal sealed class FeatureGraph
{
    /// <summary>A bend of more than 33° is sharp. No common regular polygon bends by just that much.</summary>
    public const double SharpCosine = 0.8387;

    public FeatureGraph(Domain domain)
    {
        for (int f = 0; f < domain.Facets.Length; f++)
        {
            ref readonly Facet facet = ref domain.Facets[f];
            if (domain.Dimension == 2)
            {
                Add(domain.Vertex(f, 0), domain.Vertex(f, 1), (facet.A, facet.B), f, f);
                continue;
            }
            for (int side = 0; side < 3; side++)
            {
                int g = domain.Neighbour(f, side);
                if (f < g && (Point.Dot(facet.Normal, domain.Facets[g].Normal) < SharpCosine || !domain.ShareGroups(f, g)))
                    Add(domain.Vertex(f, side), domain.Vertex(f, (side + 1) % 3), facet.Side(side), f, g);
            }
        }
    }

    public List<Node> Nodes { get; } = [];

    private Dictionary<int, Node> NodeOfVertex { get; } = [];

    private void Add(int from, int to, (Point From, Point To) ends, int facet, int otherFacet)
    {
        var edge = new Edge(NodeAt(from, ends.From), NodeAt(to, ends.To), facet, otherFacet);
        edge.From.Edges.Add(edge);
        edge.To.Edges.Add(edge);
    }

    private Node NodeAt(int vertex, Point position)
    {
        if (!NodeOfVertex.TryGetValue(vertex, out Node? node))
            Nodes.Add(NodeOfVertex[vertex] = node = new Node(position));
        return node;
    }

    public sealed class Node(Point position)
    {
        public Point Position => position;

        public List<Edge> Edges { get; } = new(2);

        /// <summary>Whether curves stop here, rather than pass through.</summary>
        public bool EndsCurves { get; set; }

        /// <summary>The cosine of the bend between two edges: 1 if they run straight on.</summary>
        public double Straightness =>
            Point.Dot((position - Edges[0].Beyond(this).Position).Normalized(), (Edges[1].Beyond(this).Position - position).Normalized());
    }

    /// <summary>A straight piece between two facets; in two dimensions both are the segment itself.</summary>
    public sealed class Edge(Node from, Node to, int facet, int otherFacet)
    {
        public Node From => from;

        public Node To => to;

        public int Facet => facet;

        public int OtherFacet => otherFacet;

        public bool IsWalked { get; set; }

        public double Length => (To.Position - From.Position).Length;

        public Node Beyond(Node node) => node == From ? To : From;
    }
}
