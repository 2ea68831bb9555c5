namespace FastGfdm.Fitting;

/// <summary>A new point of the cloud. One that is mirrored across a sheet knows its pair.</summary>
internal readonly record struct NewPoint(Point Position, bool IsOnWall, Pair? Pair = null) : IPlaced;

/// <summary>
/// Two points mirrored across a foot, so that the face between them lies on the sheet. It offers new feet <c>Step</c> away: only along
/// <c>Heading</c> while it grows away from a small ring, and all round if that is zero.
/// </summary>
internal sealed record Pair(Foot Foot, double Offset, double Step, Point Heading = default) : IPlaced
{
    /// <summary>A field, so that searches read it in place.</summary>
    public readonly Foot Foot = Foot;

    /// <summary>Whether it lies on a described interface, where nothing depends on its face.</summary>
    public bool IsOptional { get; init; }

    public Point Position => Foot.Position;

    public NewPoint Below => new(Position - Offset * Foot.Normal, IsOnWall: false, this);

    public NewPoint Above => new(Position + Offset * Foot.Normal, IsOnWall: false, this);
}

/// <summary>A circle round a crease that has points on it and none in it, so that its centre is a vertex of their cells.</summary>
internal readonly record struct Ring(Crease Crease, double Radius, double Step) : IPlaced
{
    public Point Position => Crease.Position;
}

/// <summary>A sphere round a corner on which the nearest rings of all its curves lie. Their axes point away from it.</summary>
internal readonly record struct Ball(Point Position, double Radius, List<Crease> Curves) : IPlaced;

/// <summary>New points, and the shapes that they form.</summary>
internal sealed class Group
{
    /// <summary>The points that belong to no pair.</summary>
    public List<NewPoint> Singles { get; } = [];

    public List<Pair> Pairs { get; } = [];

    public List<Ring> Rings { get; } = [];

    public List<Ball> Balls { get; } = [];

    public bool IsEmpty => Singles.Count + Pairs.Count == 0;

    public IEnumerable<NewPoint> Points
    {
        get
        {
            foreach (NewPoint single in Singles)
                yield return single;
            foreach (Pair pair in Pairs)
            {
                yield return pair.Below;
                yield return pair.Above;
            }
        }
    }

    public void Add(Group other)
    {
        Singles.AddRange(other.Singles);
        Pairs.AddRange(other.Pairs);
        Rings.AddRange(other.Rings);
        Balls.AddRange(other.Balls);
    }
}
