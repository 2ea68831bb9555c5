using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastGfdm.IO.Shapes;

/// <summary>The nodes, elements and physical groups of a Gmsh file, and the domain that they make.</summary>
internal sealed class GmshMesh
{
    /// <summary>A mesh is plane if its extent in z is at most this part of its size.</summary>
    private const double Flatness = 1e-9;

    private readonly List<Element> _elements = [];

    public List<Point> Nodes { get; } = [];

    public Dictionary<(long Dimension, long Tag), string> GroupNames { get; } = [];

    public void Add(ElementShape shape, ReadOnlySpan<int> corners, long[] groups)
    {
        var element = new Element { Shape = shape, Groups = groups };
        corners.CopyTo(element.Corners);
        if (shape.Dimension > 0)
            _elements.Add(element);
    }

    /// <summary>The skin of the elements that fill the space or, if there are none, the inside of the surfaces or lines.</summary>
    public Domain ToDomain(string path)
    {
        if (_elements.Count == 0)
            throw new InvalidInputException($"{path}: the file holds no lines, surfaces or volumes. Mesh the model before saving it.");
        int dimension = IsPlane() ? 2 : 3;
        bool isFilled = _elements.Exists(element => element.Shape.Dimension == dimension);
        var skin = new Skin(dimension);

        // Format 2.2 repeats an element for each group that it is in.
        var seen = new HashSet<Element>(_elements.Count, new SameCorners());
        foreach (ref Element element in CollectionsMarshal.AsSpan(_elements))
        {
            if (element.Shape.Dimension == dimension)
            {
                if (seen.Add(element))
                    ToggleSides(skin, element);
                foreach (long group in element.Groups)
                    ToggleSides(skin.Region(NameOf(dimension, group)), element);
            }
            else if (element.Shape.Dimension == dimension - 1)
            {
                Face face = Face.Around(element.Corners[..element.Shape.CornerCount]);
                if (!isFilled && seen.Add(element))
                    skin.Toggle(face);
                foreach (long group in element.Groups)
                    skin.Boundaries.Named(NameOf(dimension - 1, group)).Add(face);
            }
        }

        try
        {
            return skin.ToDomain(path, Nodes);
        }
        catch (InvalidInputException refusal) when (!isFilled)
        {
            const string Remedy = "The mesh has no elements that fill it: Gmsh saves only those in physical groups, if there are any, "
                + "and a 2D mesh must be parallel to the x-y plane.";
            throw new InvalidInputException($"{refusal.Message} {Remedy}", refusal);
        }
    }

    private static void ToggleSides(Skin skin, in Element element)
    {
        Span<int> corners = stackalloc int[4];
        foreach (int[] side in element.Shape.Sides)
        {
            for (int k = 0; k < side.Length; k++)
                corners[k] = element.Corners[side[k]];
            skin.Toggle(Face.Around(corners[..side.Length]));
        }
    }

    private string NameOf(int dimension, long group) =>
        GroupNames.GetValueOrDefault((dimension, group)) is { Length: > 0 } name ? name : group.ToString(CultureInfo.InvariantCulture);

    private bool IsPlane()
    {
        Bounds bounds = Bounds.Empty;
        foreach (ref Element element in CollectionsMarshal.AsSpan(_elements))
        {
            if (element.Shape.Dimension == 3)
                return false;
            foreach (int corner in element.Corners[..element.Shape.CornerCount])
                bounds = bounds.Union(Nodes[corner]);
        }
        return bounds.Size.Z <= Flatness * bounds.Size.Length;
    }

    [InlineArray(ElementShape.MostCorners)]
    private struct CornerList
    {
        private int _first;
    }

    private struct Element
    {
        public ElementShape Shape;
        public CornerList Corners;
        public long[] Groups;
    }

    /// <summary>Equal whatever the order of the corners, since a group may hold an element turned over.</summary>
    private sealed class SameCorners : IEqualityComparer<Element>
    {
        public bool Equals(Element x, Element y) =>
            ReferenceEquals(x.Shape, y.Shape) && !x.Corners[..x.Shape.CornerCount].ContainsAnyExcept(y.Corners[..y.Shape.CornerCount]);

        public int GetHashCode(Element element)
        {
            int hash = 0;
            foreach (int corner in element.Corners[..element.Shape.CornerCount])
                hash += HashCode.Combine(corner);
            return hash;
        }
    }
}
