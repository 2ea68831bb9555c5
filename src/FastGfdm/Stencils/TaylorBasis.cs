using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>
/// The tables of a <see cref="TaylorFit{T}"/>. A polynomial, and a linear functional on polynomials, is a value for each monomial of a
/// <see cref="MonomialBasis"/>. A fit passes through its centre's value, so it has no unknown for the first.
/// </summary>
internal sealed class TaylorBasis
{
    /// <summary>Where a fit follows the Laplacian, the weight of that. More gains nothing, and costs digits in single precision.</summary>
    public const double LaplacianWeight = 0.005;

    private static readonly ConcurrentDictionary<(int, int), TaylorBasis> Known = new();

    private readonly (int Parent, int Axis)[] _recipes;

    /// <summary>For each monomial and axis: its power of that coordinate, and the monomial with one less.</summary>
    private readonly (double Power, int Lower)[] _derivatives;

    /// <summary>The same for the second derivatives.</summary>
    private readonly (double Factor, int Lower)[] _laplacians;

    private TaylorBasis(int dimension, int degree)
    {
        var basis = new MonomialBasis(dimension, degree);
        var doubled = new MonomialBasis(dimension, 2 * degree);
        (Dimension, Degree, Size, _recipes) = (dimension, degree, basis.Size, basis.Recipes);
        Degrees = [.. basis.Powers.Select(p => p.X + p.Y + p.Z)];
        Products = [.. basis.Powers.SelectMany(a => basis.Powers, (a, b) => doubled.IndexOf(a.X + b.X, a.Y + b.Y, a.Z + b.Z))];
        _derivatives = [.. basis.Powers.SelectMany(p => new (double, int)[]
        {
            (p.X, Math.Max(0, basis.IndexOf(p.X - 1, p.Y, p.Z))),
            (p.Y, Math.Max(0, basis.IndexOf(p.X, p.Y - 1, p.Z))),
            (p.Z, Math.Max(0, basis.IndexOf(p.X, p.Y, p.Z - 1))),
        })];
        _laplacians = [.. basis.Powers.SelectMany(p => new (double, int)[]
        {
            (p.X * (p.X - 1), Math.Max(0, basis.IndexOf(p.X - 2, p.Y, p.Z))),
            (p.Y * (p.Y - 1), Math.Max(0, basis.IndexOf(p.X, p.Y - 2, p.Z))),
            (p.Z * (p.Z - 1), Math.Max(0, basis.IndexOf(p.X, p.Y, p.Z - 2))),
        })];
        LaplacianSums = new PowerSums(new MonomialBasis(dimension, degree - 2));
        Sums = new PowerSums(basis);
        ProductSums = new PowerSums(doubled);
        IntegralDegree = Math.Max(2, degree - 1);
        IntegralSums = new PowerSums(new MonomialBasis(dimension, IntegralDegree));
    }

    public int Dimension { get; }

    public int Degree { get; }

    /// <summary>The monomials, with the constant.</summary>
    public int Size { get; }

    /// <summary>The degree of each monomial.</summary>
    public int[] Degrees { get; }

    /// <summary>At <c>a · Size + b</c>, the place of the product of two monomials among the <see cref="ProductSums"/>.</summary>
    public int[] Products { get; }

    /// <summary>Up to the degree of a Laplacian.</summary>
    public PowerSums LaplacianSums { get; }

    public PowerSums Sums { get; }

    public PowerSums ProductSums { get; }

    /// <summary>The degree up to which integrals must be exact: that of a flux.</summary>
    public int IntegralDegree { get; }

    public PowerSums IntegralSums { get; }

    public static TaylorBasis Of(int dimension, int degree) => Known.GetOrAdd((dimension, degree), key => new(key.Item1, key.Item2));

    /// <summary>Writes each monomial's value at a place.</summary>
    [MethodImpl(Simd.Hot)]
    public void Evaluate<T>(T x, T y, T z, Span<T> monomials)
        where T : struct, ILanes<T>
    {
        monomials[0] = 1.0;
        for (int a = 1; a < _recipes.Length; a++)
        {
            (int parent, int axis) = _recipes[a];
            monomials[a] = monomials[parent] * (axis == 0 ? x : axis == 1 ? y : z);
        }
    }

    /// <summary>A polynomial's value where the monomials have these.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Dot<T>(ReadOnlySpan<T> polynomial, ReadOnlySpan<T> monomials)
        where T : struct, ILanes<T>
    {
        T sum = 0.0;
        for (int a = 0; a < polynomial.Length; a++)
            sum = T.MultiplyAdd(polynomial[a], monomials[a], sum);
        return sum;
    }

    /// <summary>A monomial's Laplacian from the values of the lower monomials; or a sum of it from theirs.</summary>
    [MethodImpl(Simd.Inline)]
    public T Laplacian<T>(int monomial, ReadOnlySpan<T> lower)
        where T : struct, ILanes<T>
    {
        ReadOnlySpan<(double Factor, int Lower)> along = _laplacians.AsSpan(3 * monomial, 3);
        T sum = along[0].Factor * lower[along[0].Lower];
        sum = T.MultiplyAdd(along[1].Factor, lower[along[1].Lower], sum);
        return T.MultiplyAdd(along[2].Factor, lower[along[2].Lower], sum);
    }

    /// <summary>A monomial's derivative along a direction, from the values of the lower monomials; or its integral from theirs.</summary>
    [MethodImpl(Simd.Inline)]
    public T Slope<T>(int monomial, T x, T y, T z, ReadOnlySpan<T> lower)
        where T : struct, ILanes<T>
    {
        ReadOnlySpan<(double Power, int Lower)> along = _derivatives.AsSpan(3 * monomial, 3);
        T sum = along[0].Power * x * lower[along[0].Lower];
        sum = T.MultiplyAdd(along[1].Power * y, lower[along[1].Lower], sum);
        return T.MultiplyAdd(along[2].Power * z, lower[along[2].Lower], sum);
    }
}
