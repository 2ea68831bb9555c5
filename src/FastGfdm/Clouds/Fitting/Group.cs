namespace FastGfdm.Clouds;

/// <summary>A new point of the cloud. One of a pair has the foot across which it is mirrored.</summary>
internal readonly record struct NewPoint(Point Position, bool IsOnWall, Foot? Mirror = null) : IPlaced;

/// <summary>
/// Two points mirrored across a foot, so that the face between them lies on the sheet. It offers new feet <c>Step</c> away: only along
/// <c>Heading</c> while it grows away from a small ring, and all round if that is zero.
/// </summary>
internal readonly record struct Pair(Foot Foot, double Offset, double Step, Point Heading = default) : IPlaced
{
    public Point Position => Foot.Position;
}

/// <summary>A circle round a crease that has points on it and none in it, so that its centre is a vertex of their cells.</summary>
internal readonly record struct Ring(Crease Crease, double Radius, double Step) : IPlaced
{
    public Point Position => Crease.Position;
}

/// <summary>A sphere round a corner on which the nearest rings of all its curves lie.</summary>
internal readonly record struct Ball(Point Position, double Radius) : IPlaced;

/// <summary>New points, and the shapes that they form.</summary>
internal sealed class Group
{
    public List<NewPoint> Points { get; } = [];

    public List<Pair> Pairs { get; } = [];

    public List<Ring> Rings { get; } = [];

    public List<Ball> Balls { get; } = [];

    public void Add(Pair pair)
    {
        Pairs.Add(pair);
        Points.Add(new NewPoint(pair.Position - pair.Offset * pair.Foot.Normal, IsOnWall: false, pair.Foot));
        Points.Add(new NewPoint(pair.Position + pair.Offset * pair.Foot.Normal, IsOnWall: false, pair.Foot));
    }

    public void Add(Group other)
    {
        Points.AddRange(other.Points);
        Pairs.AddRange(other.Pairs);
        Rings.AddRange(other.Rings);
        Balls.AddRange(other.Balls);
    }
}
