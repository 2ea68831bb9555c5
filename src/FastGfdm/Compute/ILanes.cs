namespace FastGfdm.Compute;

/// <summary>
/// A few doubles that move in step, one problem in each lane. A kernel is written once against this interface and the JIT
/// specializes it for each width. A mask is a value whose lanes have all bits set or none.
/// </summary>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    double this[int lane] { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator -(T a);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator <(T a, T b);

    static abstract T operator >(T a, T b);

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    /// <summary>Reads <see cref="Count"/> values, with no check of bounds.</summary>
    static abstract T Load(ref readonly double source);

    /// <summary>Reads and widens <see cref="Count"/> values, with no check of bounds.</summary>
    static abstract T Load(ref readonly float source);

    /// <summary>Reads and converts <see cref="Count"/> values, with no check of bounds.</summary>
    static abstract T Load(ref readonly int source);

    /// <summary>Reads <c>source[indices[lane]]</c> into each lane, with no check of bounds.</summary>
    static abstract T Gather(ref double source, ref int indices);

    /// <summary><c>a·b + c</c>, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Sqrt(T a);

    static abstract T Abs(T a);

    static abstract T Exp(T a);

    /// <summary>The smaller value; unspecified for NaN.</summary>
    static abstract T Min(T a, T b);

    /// <summary>The larger value; unspecified for NaN.</summary>
    static abstract T Max(T a, T b);

    static abstract T Select(T mask, T whereSet, T elsewhere);

    /// <summary>One bit for each lane of a mask, lane 0 lowest.</summary>
    static abstract uint Bits(T mask);

    static abstract double Sum(T a);

    /// <summary>Writes <see cref="Count"/> values, with no check of bounds.</summary>
    void Store(ref double destination);

    /// <summary>Rounds and writes <see cref="Count"/> values, with no check of bounds.</summary>
    void Store(ref float destination);
}
