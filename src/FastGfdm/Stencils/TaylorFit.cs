using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>
/// Weighted least squares for a polynomial through the value at one centre in each lane. The moment matrix is <c>G = L D Lᵀ</c>, and
/// its leading blocks are those of the lower degrees, so each lane may stop at a degree of its own. Where the Laplacian is known at
/// the points, the fit may follow that too. It then needs half as many points, and has about a tenth of the error.
/// </summary>
/// <param name="basis">The monomials.</param>
/// <param name="size">How many of them take part, with the constant.</param>
/// <param name="memory">At least <see cref="MemoryFor"/> that size.</param>
internal readonly ref struct TaylorFit<T>(TaylorBasis basis, int size, Span<T> memory)
    where T : struct, ILanes<T>
{
    /// <summary>A monomial of which less than this share is independent of the earlier ones is not determined by the neighbours.</summary>
    private const double LeastPivot = 1e-9;

    private readonly int _size = size;

    /// <summary><c>L</c> below the diagonal and <c>1/D</c> on it. The row and the column of the constant are unused.</summary>
    private readonly Span<T> _factors = memory[..(size * size)];
    private readonly Span<T> _row = memory.Slice(size * size, size), _lower = memory.Slice(size * (size + 1), size);

    public int Size => _size;

    public static int MemoryFor(int size) => size * (size + 2);

    /// <summary>Returns the highest degree that the neighbours of each lane determine.</summary>
    /// <param name="moments">The weighted sums of the monomials up to twice the degree.</param>
    /// <param name="laplacianWeight">The weight of a misfit of the Laplacian, relative to one of the value.</param>
    [MethodImpl(Simd.Hot)]
    public T Factor(ReadOnlySpan<T> moments, T laplacianWeight)
    {
        T degree = basis.Degrees[_size - 1];
        bool followsLaplacian = T.Bits(laplacianWeight > 0.0) != 0;
        for (int a = 1; a < _size; a++)
        {
            for (int b = 1; b <= a; b++)
                _row[b] = moments[basis.Products[a * basis.Size + b]];
            if (followsLaplacian)
                AddLaplacians(a, moments, laplacianWeight);
            T diagonal = _row[a], pivot = diagonal;
            Forward(_row[..a]);
            Span<T> factors = _factors.Slice(a * _size, a + 1);
            for (int b = 1; b < a; b++)
            {
                factors[b] = _row[b] * InversePivot(b);
                pivot -= factors[b] * _row[b];
            }
            T isDetermined = pivot > LeastPivot * diagonal;
            factors[a] = T.Select(isDetermined, 1.0 / pivot, 0.0);
            degree = T.Select(isDetermined, degree, T.Min(degree, basis.Degrees[a] - 1));
        }
        return degree;
    }

    [MethodImpl(Simd.Inline)]
    public T InversePivot(int monomial) => _factors[monomial * (_size + 1)];

    /// <summary>Multiplies by <c>L⁻¹</c>. For a functional <c>t</c>, the weighted norm of its stencil is then <c>Σ t² / D</c>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Forward(Span<T> b)
    {
        // Two rows share each load, and their sums do not wait on each other.
        int a = 2;
        for (; a + 1 < b.Length; a += 2)
        {
            ref T upper = ref _factors[a * _size], lower = ref _factors[(a + 1) * _size];
            T first = 0.0, second = 0.0;
            for (int c = 1; c < a; c++)
            {
                T known = b[c];
                first = T.MultiplyAdd(Unsafe.Add(ref upper, c), known, first);
                second = T.MultiplyAdd(Unsafe.Add(ref lower, c), known, second);
            }
            b[a] -= first;
            b[a + 1] -= T.MultiplyAdd(Unsafe.Add(ref lower, a), b[a], second);
        }
        if (a < b.Length)
            b[a] -= TaylorBasis.Dot<T>(_factors.Slice(a * _size + 1, a - 1), b[1..]);
    }

    /// <summary>Multiplies by <c>(D Lᵀ)⁻¹</c>, with the monomials up to a degree in each lane. The others get zero.</summary>
    [MethodImpl(Simd.Hot)]
    public void Backward(Span<T> b, T degree)
    {
        for (int a = 1; a < _size; a++)
            b[a] = T.Select(degree > basis.Degrees[a] - 0.5, b[a] * InversePivot(a), 0.0);
        for (int a = _size - 1; a > 1; a--)
        {
            T known = -b[a];
            ReadOnlySpan<T> factors = _factors.Slice(a * _size, a);
            Span<T> rest = b[..a];
            for (int c = 1; c < rest.Length; c++)
                rest[c] = T.MultiplyAdd(factors[c], known, rest[c]);
        }
    }

    /// <summary>
    /// Turns the sums of some differences, for the whole basis, into the polynomial that fits them. Its constant is zero.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(Span<T> polynomial, T degree)
    {
        polynomial[_size..].Clear();
        Forward(polynomial[.._size]);
        Backward(polynomial, degree);
        polynomial[0] = 0.0;
    }

    /// <summary>Adds the weighted sums of one monomial's Laplacian times those of the others to the row.</summary>
    [MethodImpl(Simd.Hot)]
    private void AddLaplacians(int monomial, ReadOnlySpan<T> moments, T weight)
    {
        // First its sums with each low monomial, for which the unused row of the constant has room.
        int count = basis.LaplacianSums.Count;
        Span<T> products = _factors[..count];
        for (int c = 0; c < count; c++)
        {
            for (int d = 0; d < count; d++)
                products[d] = moments[basis.Products[c * basis.Size + d]];
            _lower[c] = weight * basis.Laplacian<T>(monomial, products);
        }
        for (int b = basis.Dimension + 1; b <= monomial; b++)
            _row[b] += basis.Laplacian<T>(b, _lower);
    }
}
