namespace FastGfdm.Geometry;

/// <summary>A cell or a node of a grid. In two dimensions <see cref="Z"/> is zero.</summary>
internal readonly record struct Index3(int X, int Y, int Z)
{
    public static Index3 operator +(Index3 a, Index3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Index3 operator *(int factor, Index3 a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    /// <summary>The corner of the unit cube whose coordinates are the bits of a number.</summary>
    public static Index3 Corner(int bits) => new(bits & 1, bits >> 1 & 1, bits >> 2);

    /// <summary>Every index from one corner to the other, both included, with x running fastest.</summary>
    public static IEnumerable<Index3> Range(Index3 first, Index3 last)
    {
        for (int z = first.Z; z <= last.Z; z++)
        {
            for (int y = first.Y; y <= last.Y; y++)
            {
                for (int x = first.X; x <= last.X; x++)
                    yield return new Index3(x, y, z);
            }
        }
    }

    public static Index3 Floor(Point p) => new((int)Math.Floor(p.X), (int)Math.Floor(p.Y), (int)Math.Floor(p.Z));

    public Point ToPoint() => new(X, Y, Z);
}
