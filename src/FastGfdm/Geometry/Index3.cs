namespace FastGfdm.Geometry;

/// <summary>A cell or a node of a grid. In two dimensions <see cref="Z"/> is zero.</summary>
internal readonly record struct Index3(int X, int Y, int Z)
{
    public static Index3 operator +(Index3 a, Index3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Index3 operator *(int factor, Index3 a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    /// <summary>The corner of the unit cube whose coordinates are the bits of a number.</summary>
    public static Index3 Corner(int bits) => new(bits & 1, bits >> 1 & 1, bits >> 2);

    public Point ToPoint() => new(X, Y, Z);
}
