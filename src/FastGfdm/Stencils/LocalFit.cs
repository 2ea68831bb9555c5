using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>
/// Weighted least squares around one centre in each lane. With the monomials <c>K</c> at the neighbours and the weights <c>W</c>, the
/// stencil of least weighted norm that maps the monomials to <c>b</c> is <c>W²Kᵀλ</c>, where <c>(K W² Kᵀ) λ = b</c>. One
/// factorization serves every derivative. Offsets come in units of h; an entry of weight zero takes no part.
/// </summary>
internal readonly ref struct LocalFit<T>
    where T : struct, ILanes<T>
{
    private readonly MonomialBasis _basis;
    private readonly int _entries, _size;

    /// <summary><c>K W</c>, one monomial after another; the first is the weights themselves.</summary>
    private readonly Span<T> _table;
    private readonly Span<T> _offsets;

    /// <summary>Of <c>K W² Kᵀ = L D Lᵀ</c>: <c>L</c> below the diagonal, <c>1/D</c> on it and <c>D Lᵀ</c> above.</summary>
    private readonly Span<T> _factors;
    private readonly Span<T> _spare;

    /// <summary>Prepares for a count of entries, with room for a count of the caller's own rows.</summary>
    [MethodImpl(Simd.Inline)]
    public LocalFit(MonomialBasis basis, int entries, int spareRows, FitScratch scratch)
    {
        (_basis, _entries, _size) = (basis, entries, basis.Size);
        int table = _size * entries, offsets = basis.Dimension * entries, factors = _size * _size;
        Span<T> memory = scratch.Get<T>(table + offsets + factors + spareRows * Math.Max(entries, _size));
        _table = memory[..table];
        _offsets = memory.Slice(table, offsets);
        _factors = memory.Slice(table + offsets, factors);
        _spare = memory[(table + offsets + factors)..];
    }

    public Span<T> Weights => _table[.._entries];

    /// <summary>
    /// The paper's weight exp(−r), for a distance r of up to 2 relative to the mean of the two interaction radii. On so short a range
    /// the fourth power of a Padé approximant is right to 1e-13, and far cheaper than a general exponential.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static T Weight(T relativeDistance)
    {
        T t = T.MultiplyAdd(relativeDistance, -0.25, 0.25), squared = t * t;
        T even = T.MultiplyAdd(T.MultiplyAdd(squared, 30.0, 3360.0), squared, 30240.0);
        T odd = t * T.MultiplyAdd(squared + 420.0, squared, 15120.0);
        T root = (even + odd) / (even - odd);
        root *= root;
        return 1 / Math.E * (root * root);
    }

    [MethodImpl(Simd.Inline)]
    public Span<T> Offsets(int axis) => _offsets.Slice(axis * _entries, _entries);

    /// <summary>One of the caller's rows, with a value for each entry.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<T> EntryRow(int row) => _spare.Slice(row * Math.Max(_entries, _size), _entries);

    /// <summary>One of the caller's rows, with a value for each monomial.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<T> MonomialRow(int row) => _spare.Slice(row * Math.Max(_entries, _size), _size);

    /// <summary>Forms the moment matrix from the weights and offsets, and factors it.</summary>
    [MethodImpl(Simd.Hot)]
    public void Factor()
    {
        int n = _size;
        for (int a = 1; a < n; a++)
        {
            (int parent, int axis) = _basis.Recipes[a];
            Span<T> product = Monomial(a), lower = Monomial(parent), offset = Offsets(axis);
            for (int k = 0; k < product.Length; k++)
                product[k] = lower[k] * offset[k];
        }

        Span<T> f = _factors;
        for (int a = 0; a < n; a++)
            Moments(Monomial(a), f.Slice(a * n, a + 1));

        for (int a = 0; a < n; a++)
        {
            Span<T> row = f.Slice(a * n, n);
            for (int b = 0; b <= a; b++)
            {
                T rest = row[b];
                for (int c = 0; c < b; c++)
                    rest = T.MultiplyAdd(-row[c], f[c * n + b], rest);
                f[b * n + a] = rest;
                row[b] = b < a ? rest * f[b * n + b] : T.Select(rest > 1e-100, 1.0 / rest, 0.0);
            }
        }
    }

    /// <summary>How well the entries determine the first monomials: the smallest pivot relative to the first, or zero.</summary>
    [MethodImpl(Simd.Inline)]
    public T Conditioning(int monomials)
    {
        T largest = 0.0, smallest = double.MaxValue;
        for (int a = 0; a < monomials; a++)
            (largest, smallest) = (T.Max(largest, _factors[a * (_size + 1)]), T.Min(smallest, _factors[a * (_size + 1)]));
        return T.Select(smallest > 0.0, _factors[0] / largest, 0.0);
    }

    /// <summary>In the lanes of a mask, keeps only the first monomials: their factors are the leading block of the whole.</summary>
    public void Truncate(T mask, int monomials)
    {
        for (int a = monomials; a < _size; a++)
        {
            foreach (ref T factor in _factors.Slice(a * _size, a + 1))
                factor = T.Select(mask, 0.0, factor);
        }
    }

    /// <summary>Turns <c>b</c> into <c>λ</c>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(Span<T> b)
    {
        int n = _size;
        Span<T> f = _factors;
        for (int a = 1; a < n; a++)
        {
            T rest = b[a];
            for (int c = 0; c < a; c++)
                rest = T.MultiplyAdd(-f[a * n + c], b[c], rest);
            b[a] = rest;
        }
        for (int a = n - 1; a >= 0; a--)
        {
            T rest = b[a] * f[a * n + a];
            for (int c = n - 1; c > a; c--)
                rest = T.MultiplyAdd(-f[c * n + a], b[c], rest);
            b[a] = rest;
        }
    }

    /// <summary>The stencil <c>W²Kᵀλ</c>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Stencil(ReadOnlySpan<T> lambda, Span<T> coefficients)
    {
        Combine(lambda, coefficients);
        Span<T> weights = Weights;
        for (int k = 0; k < weights.Length; k++)
            coefficients[k] *= weights[k];
    }

    /// <summary>
    /// The stencil for <c>b</c> after one step of refinement, which wins back the digits that the moment matrix loses at high degrees.
    /// It overwrites all four rows.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void RefinedStencil(Span<T> b, Span<T> coefficients, Span<T> lambda, Span<T> correction)
    {
        b.CopyTo(lambda);
        Solve(lambda);
        Combine(lambda, coefficients);
        Moments(coefficients, lambda);
        for (int a = 0; a < b.Length; a++)
            b[a] -= lambda[a];
        Solve(b);
        Combine(b, correction);
        for (int k = 0; k < coefficients.Length; k++)
            coefficients[k] = (coefficients[k] + correction[k]) * Weights[k];
    }

    /// <summary>The polynomial that fits values best. The values come multiplied by their weights.</summary>
    [MethodImpl(Simd.Inline)]
    public void Fit(ReadOnlySpan<T> weightedValues, Span<T> polynomial)
    {
        Moments(weightedValues, polynomial);
        Solve(polynomial);
    }

    /// <summary>A polynomial at each entry, multiplied by the entry's weight.</summary>
    [MethodImpl(Simd.Hot)]
    public void Combine(ReadOnlySpan<T> polynomial, Span<T> weightedValues)
    {
        // Two entries at a time share each coefficient; an odd last one is done twice.
        ref T table = ref _table[..(polynomial.Length * _entries)][0];
        for (int k = 0, entries = _entries; k < entries; k += 2)
        {
            int next = Math.Min(k + 1, entries - 1);
            T first = 0.0, second = 0.0;
            for (int a = 0, row = 0; a < polynomial.Length; a++, row += entries)
            {
                first = T.MultiplyAdd(polynomial[a], Unsafe.Add(ref table, row + k), first);
                second = T.MultiplyAdd(polynomial[a], Unsafe.Add(ref table, row + next), second);
            }
            weightedValues[next] = second;
            weightedValues[k] = first;
        }
    }

    [MethodImpl(Simd.Inline)]
    private Span<T> Monomial(int a) => _table.Slice(a * _entries, _entries);

    /// <summary>The products of a row with the first monomials; three at a time, because one chain of sums waits on itself.</summary>
    [MethodImpl(Simd.Hot)]
    private void Moments(ReadOnlySpan<T> row, Span<T> moments)
    {
        row = row[.._entries];
        for (int a = 0; a < moments.Length; a += 3)
        {
            int b = Math.Min(a + 1, moments.Length - 1), c = Math.Min(a + 2, moments.Length - 1);
            ref T first = ref Monomial(a)[0], second = ref Monomial(b)[0], third = ref Monomial(c)[0];
            T firstSum = 0.0, secondSum = 0.0, thirdSum = 0.0;
            for (int k = 0; k < row.Length; k++)
            {
                T value = row[k];
                firstSum = T.MultiplyAdd(value, Unsafe.Add(ref first, k), firstSum);
                secondSum = T.MultiplyAdd(value, Unsafe.Add(ref second, k), secondSum);
                thirdSum = T.MultiplyAdd(value, Unsafe.Add(ref third, k), thirdSum);
            }
            moments[c] = thirdSum;
            moments[b] = secondSum;
            moments[a] = firstSum;
        }
    }
}
