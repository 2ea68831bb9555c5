using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>Places with a weight each, in lanes. In 2D <see cref="Z"/> is unused. <see cref="Spare"/> is scratch.</summary>
internal readonly ref struct WeightedPlaces<T>(Span<T> memory, int count)
    where T : struct, ILanes<T>
{
    /// <summary>The rows of <c>count</c> values that the memory must hold.</summary>
    public const int Rows = 5;

    public readonly Span<T> X = memory[..count], Y = memory.Slice(count, count), Z = memory.Slice(2 * count, count);
    public readonly Span<T> Weights = memory.Slice(3 * count, count), Spare = memory.Slice(4 * count, count);
}

/// <summary>
/// The sums <c>Σ weight · monomial</c> over some places, in the order of a <see cref="MonomialBasis"/>. They are the moment matrix of a
/// fit, its right-hand side, and the integrals over a face. One pass keeps all powers of the last coordinate in registers.
/// </summary>
internal sealed class PowerSums
{
    /// <summary>The sums of a short pass. Fewer would be no faster, as each addition waits for the last.</summary>
    private const int ShortPass = 5;

    private const int LongPass = 2 * MonomialBasis.MaxDegree + 1;

    private readonly int _dimension, _degree;

    /// <summary>The place in the basis of each sum, in the order in which the passes find them.</summary>
    private readonly int[] _places;

    public PowerSums(MonomialBasis basis)
    {
        (_dimension, _degree) = (basis.Dimension, basis.Degree);
        _places = [.. Enumerable.Range(0, basis.Size).OrderBy(place => basis.Powers[place])];
    }

    public int Count => _places.Length;

    /// <summary>Overwrites the weights.</summary>
    [MethodImpl(Simd.Hot)]
    public void Find<T>(in WeightedPlaces<T> places, Span<T> sums)
        where T : struct, ILanes<T>
    {
        ReadOnlySpan<int> next = _places;
        for (int left = _degree + 1; left > 0; left--)
        {
            if (_dimension == 2)
            {
                Pass(places.Weights, places.Y, places.X, places.Weights, next[..left], sums);
                next = next[left..];
                continue;
            }

            for (int count = left; count > 0; count--)
            {
                // The row times y serves the next pass. After the last one, the next is that of a higher power of x.
                Span<T> row = count == left ? places.Weights : places.Spare;
                Pass(row, places.Z, places.Y, places.Spare, next[..count], sums);
                next = next[count..];
            }
            for (int k = 0; left > 1 && k < places.Weights.Length; k++)
                places.Weights[k] *= places.X[k];
        }
    }

    /// <summary>Sums a row times each power of <paramref name="last"/>, and leaves the row times a factor in a product.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Pass<T>(Span<T> row, Span<T> last, Span<T> factor, Span<T> product, ReadOnlySpan<int> places, Span<T> sums)
        where T : struct, ILanes<T>
    {
        last = last[..row.Length];
        factor = factor[..row.Length];
        product = product[..row.Length];
        T s0 = 0.0, s1 = 0.0, s2 = 0.0, s3 = 0.0, s4 = 0.0;
        if (places.Length > ShortPass)
            SumHighPowers(row, last, places, sums);
        for (int k = 0; k < row.Length; k++)
        {
            T value = row[k], z = last[k], squared = z * z, second = value * squared;
            product[k] = value * factor[k];
            s0 += value;
            s1 = T.MultiplyAdd(value, z, s1);
            s2 += second;
            s3 = T.MultiplyAdd(second, z, s3);
            s4 = T.MultiplyAdd(second, squared, s4);
        }
        Keep(s0, 0, places, sums);
        Keep(s1, 1, places, sums);
        Keep(s2, 2, places, sums);
        Keep(s3, 3, places, sums);
        Keep(s4, 4, places, sums);
    }

    [MethodImpl(Simd.Hot)]
    private static void SumHighPowers<T>(Span<T> row, Span<T> last, ReadOnlySpan<int> places, Span<T> sums)
        where T : struct, ILanes<T>
    {
        T s5 = 0.0, s6 = 0.0, s7 = 0.0, s8 = 0.0;
        for (int k = 0; k < row.Length; k++)
        {
            T z = last[k], squared = z * z, fourth = squared * squared, value = row[k] * fourth;
            s5 = T.MultiplyAdd(value, z, s5);
            s6 = T.MultiplyAdd(value, squared, s6);
            s7 = T.MultiplyAdd(value, squared * z, s7);
            s8 = T.MultiplyAdd(value, fourth, s8);
        }
        Keep(s5, ShortPass, places, sums);
        Keep(s6, ShortPass + 1, places, sums);
        Keep(s7, ShortPass + 2, places, sums);
        Keep(s8, LongPass - 1, places, sums);
    }

    [MethodImpl(Simd.Inline)]
    private static void Keep<T>(T sum, int power, ReadOnlySpan<int> places, Span<T> sums)
    {
        if (power < places.Length)
            sums[places[power]] = sum;
    }
}
