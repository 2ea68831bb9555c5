using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>
/// The bisectors between one point and all others within a radius, nearest first. They settle its cell up to half that radius.
/// </summary>
internal sealed class NearbySites(SortedCloud cloud)
{
    /// <summary>The order holds up to this fraction of the radius.</summary>
    public const double Disorder = 1e-6;

    /// <summary>The factor by which to widen a radius that was too small.</summary>
    public const double Growth = 1.5;

    private const int FewBits = 8, Few = 1 << FewBits;

    private readonly List<int> _found = [];
    private readonly int[] _ranks = new int[Few + Vector256<int>.Count];
    private Plane[] _planes = [], _unsorted = [];
    private long[] _keys = [];
    private int _count;

    public int Owner { get; private set; }

    public double Radius { get; private set; }

    public ReadOnlySpan<Plane> Bisectors => _planes.AsSpan(0, _count);

    /// <summary>The distance to the nearest site.</summary>
    public double Nearest => _count > 0 ? 2 * _planes[0].Offset : Radius;

    /// <summary>Takes the sites from <paramref name="within"/>, or searches for them if that is empty.</summary>
    [MethodImpl(Simd.Hot)]
    public void Find(int point, double radius, ReadOnlySpan<int> within)
    {
        (Owner, Radius) = (point, radius);
        Point centre = cloud[point];
        if (within.IsEmpty)
        {
            cloud.Tree.Within(centre, radius, _found);
            _found.Remove(point);
            within = CollectionsMarshal.AsSpan(_found);
        }

        _count = within.Length;
        Buffers.Reserve(ref _planes, _count);
        Span<Plane> unsorted = Buffers.Reserve(ref _unsorted, _count).AsSpan(0, _count);
        for (int k = 0; k < unsorted.Length; k++)
        {
            Point offset = cloud[within[k]] - centre;
            double distance = offset.Length;
            unsorted[k] = new Plane(1 / distance * offset, 0.5 * distance, within[k]);
        }
        if (_count <= Few)
            SortFew(unsorted);
        else
            SortMany(unsorted);
    }

    /// <summary>Forgets the sites that meet a condition.</summary>
    public void Remove<TState>(TState state, Func<TState, int, bool> condition)
        where TState : allows ref struct
    {
        int before = _count;
        _count = 0;
        foreach (Plane plane in _planes.AsSpan(0, before))
        {
            if (!condition(state, plane.Site))
                _planes[_count++] = plane;
        }
    }

    /// <summary>
    /// Starts a cell as a cube just too large to be settled, so that a cell with any of the cube left calls for a wider search.
    /// </summary>
    public void Frame(ConvexCell cell, double tolerance) => cell.Start(0.505 * Radius, tolerance);

    /// <summary>Whether no site beyond the radius can cut a cell of this reach.</summary>
    public bool Settle(double reach) => 2 * reach <= Radius;

    /// <summary>Places each site by counting the nearer ones. That takes n² comparisons, but in vectors and with no branch.</summary>
    [MethodImpl(Simd.Hot)]
    private void SortFew(ReadOnlySpan<Plane> unsorted)
    {
        Span<int> keys = _ranks;
        double scale = (int.MaxValue >> FewBits) / Radius;
        for (int k = 0; k < unsorted.Length; k++)
            keys[k] = double.ConvertToIntegerNative<int>(scale * unsorted[k].Offset) << FewBits | k;

        Span<Plane> sorted = _planes;
        for (int first = 0; first < unsorted.Length; first += Vector256<int>.Count)
        {
            Vector256<int> these = Vector256.Create<int>(keys[first..]), nearer = default;
            foreach (int key in keys[..unsorted.Length])
                nearer -= Vector256.LessThan(Vector256.Create(key), these);
            for (int lane = 0; lane < Math.Min(Vector256<int>.Count, unsorted.Length - first); lane++)
                sorted[nearer[lane]] = unsorted[first + lane];
        }
    }

    private void SortMany(ReadOnlySpan<Plane> unsorted)
    {
        Span<long> keys = Buffers.Reserve(ref _keys, _count).AsSpan(0, _count);
        for (int k = 0; k < keys.Length; k++)
            keys[k] = (long)(int.MaxValue / Radius * unsorted[k].Offset) << 32 | (uint)k;
        keys.Sort();
        for (int k = 0; k < keys.Length; k++)
            _planes[k] = unsorted[(int)keys[k]];
    }
}
