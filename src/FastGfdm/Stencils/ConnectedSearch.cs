using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>
/// Finds the nearest points that a point reaches through the open entries of a graph, ring by ring. So none lies across an interface,
/// a thin layer or a slit. An instance serves one thread.
/// </summary>
internal sealed class ConnectedSearch(SortedCloud cloud)
{
    private const int Height = SlicedRows.Height;

    /// <summary>A point is this many rings away only along a part that is too thin for a fit, or in the corner of a lattice.</summary>
    private const int MostRings = 8;

    /// <summary>Points as far as the last one, up to rounding, are taken too. So the choice does not depend on the points' order.</summary>
    private const double Tie = 1 + 1e-9;

    /// <summary>For each point, the last search that reached it.</summary>
    private int[] _reachedBy = [];
    private int _search;
    private int[] _found = new int[256];
    private double[] _squares = [], _ordered = [];

    /// <summary>The distance to the farthest point of the last search.</summary>
    public double Radius { get; private set; }

    /// <summary>About <paramref name="wanted"/> points, or all that there are. They hold until the next search.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<int> Find(int point, int wanted, SlicedRows graph, bool[] isOpen)
    {
        int count = Spread(point, wanted, graph, isOpen) - 1;
        Span<int> found = _found.AsSpan(1, count);
        Span<double> squares = Buffers.Reserve(ref _squares, count).AsSpan(0, count);
        Point centre = cloud[point];
        for (int k = 0; k < count; k++)
            squares[k] = (cloud[found[k]] - centre).LengthSquared;

        double limit = count == 0 ? 0 : Smallest(squares, Math.Min(wanted, count) - 1);
        Radius = Math.Sqrt(limit);
        int kept = 0;
        for (int k = 0; k < count; k++)
        {
            found[kept] = found[k];
            kept += squares[k] <= Tie * limit ? 1 : 0;
        }
        return found[..kept];
    }

    /// <summary>Lists the point and whole rings round it, until those hold enough. Returns the length of the list.</summary>
    [MethodImpl(Simd.Hot)]
    private int Spread(int point, int wanted, SlicedRows graph, bool[] isOpen)
    {
        if (_reachedBy.Length < cloud.PaddedCount || _search == int.MaxValue)
            (_reachedBy, _search) = (new int[cloud.PaddedCount], 0);
        (int[] reachedBy, int[] columns, int search) = (_reachedBy, graph.Columns, ++_search);
        _found[0] = point;
        reachedBy[point] = search;
        int count = 1;
        for (int ring = 0, next = 0; ring < MostRings && count <= wanted; ring++)
        {
            for (int end = count; next < end; next++)
            {
                int from = _found[next], width = graph.Width[from / Height];
                if (count + width >= _found.Length)
                    Array.Resize(ref _found, 2 * (count + width));
                int[] found = _found;

                // Which neighbours are new is unpredictable, so no branch asks. A closed entry stands for the point that it leaves.
                for (int position = graph.Start[from / Height] + from % Height; width > 0; width--, position += Height)
                {
                    int to = from + ((columns[position] - from) & -Unsafe.BitCast<bool, byte>(isOpen[position]));
                    found[count] = to;
                    count += reachedBy[to] != search ? 1 : 0;
                    reachedBy[to] = search;
                }
            }
        }
        return count;
    }

    /// <summary>The value that would be at a place if they were sorted, by quickselect without branches.</summary>
    [MethodImpl(Simd.Hot)]
    private double Smallest(ReadOnlySpan<double> values, int place)
    {
        Span<double> room = Buffers.Reserve(ref _ordered, 2 * values.Length);
        Span<double> rest = room[..values.Length], above = room.Slice(values.Length, values.Length);
        values.CopyTo(rest);
        while (true)
        {
            double pivot = rest[place];
            int lower = 0, higher = 0;
            for (int k = 0; k < rest.Length; k++)
            {
                double value = rest[lower] = above[higher] = rest[k];
                lower += value < pivot ? 1 : 0;
                higher += value > pivot ? 1 : 0;
            }
            int notHigher = rest.Length - higher;
            if (place >= lower && place < notHigher)
                return pivot;
            if (place >= notHigher)
            {
                above[..higher].CopyTo(rest);
                (place, lower) = (place - notHigher, higher);
            }
            rest = rest[..lower];
        }
    }
}
