using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Geometry;

namespace FastGfdm.IO.Shapes;

/// <summary>The nodes, elements and physical groups of a Gmsh file, and the domain that they make.</summary>
internal sealed class GmshMesh
{
    /// <summary>A mesh is plane if its extent in z is at most this part of its size.</summary>
    private const double Flatness = 1e-9;

    /// <summary>A sound mesh may have an inverted sliver, whose centre is less than this part of an edge from its face.</summary>
    private const double SliverHeight = 0.02;

    private readonly List<Element> _elements = [];

    public List<Point> Nodes { get; } = [];

    public Dictionary<(long Dimension, long Tag), string> GroupNames { get; } = [];

    /// <summary>Adds an element of an entity, whose number is 0 if the file gives none.</summary>
    public void Add(ElementShape shape, ReadOnlySpan<int> corners, long[] groups, long entity)
    {
        var element = new Element { Shape = shape, Groups = groups, Entity = entity };
        corners.CopyTo(element.Corners);
        if (shape.Dimension > 0)
            _elements.Add(element);
    }

    /// <summary>The skin of the elements that fill the space or, if there are none, the inside of the surfaces or lines.</summary>
    public Domain ToDomain(string path, TouchingBodies touching)
    {
        if (_elements.Count == 0)
            throw new InvalidInputException($"{path}: the file holds no lines, surfaces or volumes. Mesh the model before saving it.");
        int dimension = IsPlane() ? 2 : 3;
        int[] filling = OfDimension(dimension), walls = OfDimension(dimension - 1);
        var skin = new Skin(dimension);
        foreach (int wall in walls)
        {
            foreach (long group in _elements[wall].Groups)
                skin.Boundaries.Named(NameOf(dimension - 1, group)).Add(FaceOf(wall));
        }
        if (filling.Length > 0)
            return DomainFile.Blaming(path, () => Filled(skin, filling, touching)).WithRegions(Regions(path, filling, touching));

        foreach (int wall in WithoutRepeats(walls))
            skin.Toggle(FaceOf(wall));
        try
        {
            return NestedShells.ToDomain([.. skin.Pieces(Nodes).Select(shell => Body.Named(shell, null))], touching);
        }
        catch (InvalidInputException refusal)
        {
            const string Remedy = "The mesh has no elements that fill it: Gmsh saves only those in physical groups, if there are any, "
                + "and a 2D mesh must be parallel to the x-y plane.";
            throw new InvalidInputException($"{path}: {refusal.Message} {Remedy}", refusal);
        }
    }

    private static string Text(long number) => number.ToString(CultureInfo.InvariantCulture);

    private ref Element At(int element) => ref CollectionsMarshal.AsSpan(_elements)[element];

    private int[] OfDimension(int dimension) => [.. Enumerable.Range(0, _elements.Count).Where(e => At(e).Shape.Dimension == dimension)];

    private Face FaceOf(int wall) => Face.Around(At(wall).Corners[..At(wall).Shape.CornerCount]);

    /// <summary>Format 2.2 repeats an element for each group that it is in.</summary>
    private int[] WithoutRepeats(IEnumerable<int> elements) => [.. elements.DistinctBy(element => At(element), new SameCorners())];

    /// <summary>A key means the name of a group, else the number of a group, else the number of an entity.</summary>
    private LazyRegions Regions(string path, int[] filling, TouchingBodies touching)
    {
        int dimension = At(filling[0]).Shape.Dimension;
        var (named, numbered, entities) = (new Groups<Range>(), new Groups<Range>(), new Groups<Range>());
        for (int start = 0, end = 1; end <= filling.Length; end++)
        {
            ref Element first = ref At(filling[start]);
            if (end < filling.Length && At(filling[end]).Entity == first.Entity && At(filling[end]).Groups.SequenceEqual(first.Groups))
                continue;
            foreach (long group in first.Groups)
            {
                named.Named(NameOf(dimension, group)).Add(start..end);
                numbered.Named(Text(group)).Add(start..end);
            }
            if (first.Entity != 0)
                entities.Named(Text(first.Entity)).Add(start..end);
            start = end;
        }

        var regions = new LazyRegions();
        foreach ((string name, List<Range> runs) in named.Concat(numbered).Concat(entities))
        {
            regions.Add(name, () => DomainFile.Blaming(
                $"{path}, region '{name}'", () => Filled(new Skin(dimension), runs.SelectMany(run => filling[run]), touching)));
        }
        return regions;
    }

    /// <summary>Elements that share a face are of one body.</summary>
    private Domain Filled(Skin skin, IEnumerable<int> members, TouchingBodies touching)
    {
        int[] elements = WithoutRepeats(members);
        var bodies = new DisjointSets(elements.Length);
        Span<int> corners = stackalloc int[4];
        for (int own = 0; own < elements.Length; own++)
        {
            ref Element element = ref At(elements[own]);
            foreach (int[] side in element.Shape.Sides)
            {
                for (int k = 0; k < side.Length; k++)
                    corners[k] = element.Corners[side[k]];
                Face face = Face.Around(corners[..side.Length]);
                if (skin.Toggle(face, own) is not (>= 0 and int other))
                    continue;
                bodies.Unite(own, other);
                if (At(elements[other]).Entity != element.Entity)
                    RefuseIfOnOneSide(face, At(elements[other]), element);
            }
        }
        return BodyJoin.OfMesh(
            [.. skin.Bodies(Nodes, bodies.Root).Select(body => new Body(body.Shape, null, LabelOf(At(elements[body.Key]))))], touching);
    }

    /// <summary>An insert that shares a wall with a body from which it was not cut out would else become a notch.</summary>
    private void RefuseIfOnOneSide(Face face, in Element first, in Element second)
    {
        Point a = Nodes[face.A], b = Nodes[face.B];
        (Point middle, Point normal) = face.CornerCount switch
        {
            2 => (0.5 * (a + b), new Facet(a, b).Normal),
            3 => ((a + b + Nodes[face.C]) / 3, new Facet(a, b, Nodes[face.C]).Normal),
            _ => ((a + b + Nodes[face.C] + Nodes[face.D]) / 4, Point.Cross(Nodes[face.C] - a, Nodes[face.D] - b).Normalized()),
        };
        double height = Point.Dot(Centre(first) - middle, normal), otherHeight = Point.Dot(Centre(second) - middle, normal);
        if (height * otherHeight > 0 && Math.Min(Math.Abs(height), Math.Abs(otherHeight)) > SliverHeight * (b - a).Length)
            throw BodyJoin.Overlap($"{LabelOf(first)} and {LabelOf(second)}", middle, first.Shape.Dimension);
    }

    private Point Centre(in Element element)
    {
        Point sum = default;
        foreach (int corner in element.Corners[..element.Shape.CornerCount])
            sum += Nodes[corner];
        return sum / element.Shape.CornerCount;
    }

    private string LabelOf(in Element element)
    {
        string entity = $"{(element.Shape.Dimension == 2 ? "surface" : "volume")} {Text(element.Entity)}";
        return element.Groups is [long group, ..] ? $"\"{NameOf(element.Shape.Dimension, group)}\" ({entity})" : entity;
    }

    private string NameOf(int dimension, long group) =>
        GroupNames.GetValueOrDefault((dimension, group)) is { Length: > 0 } name ? name : Text(group);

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
        public long Entity;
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
