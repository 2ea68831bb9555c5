using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Fitting;

/// <summary>
/// Things in and around a tile, sorted into cells. Searches give them in an order that depends only on the order of adding. For one
/// thread.
/// </summary>
internal sealed class Bins<T>
    where T : IPlaced
{
    /// <summary>A cell's side as a multiple of h. Most searches are less wide, and so visit two cells along an axis at most.</summary>
    private const double CellSide = 1.4;

    /// <summary>The most cells along a tile, which bounds the cost of emptying them.</summary>
    private const int MostCells = 18;

    private readonly BinIndex _index = new();

    /// <summary>The results of the open searches, one after the other.</summary>
    private int[] _found = [];
    private int _foundCount;

    public List<T> Items { get; } = [];

    /// <summary>Empties the bins, and lays them over a tile.</summary>
    public Bins<T> Over(Tile tile)
    {
        _index.Reset(tile.Box.Inflated(tile.SmallestH), Math.Max(CellSide * tile.SmallestH, tile.Width / MostCells));
        Items.Clear();
        return this;
    }

    [MethodImpl(Simd.Inline)]
    public void Add(in T item)
    {
        _index.Add(item.Position);
        Items.Add(item);
    }

    /// <summary>Adds those of some things that lie in a box.</summary>
    public void Add(List<T> items, in Bounds box)
    {
        foreach (ref T item in CollectionsMarshal.AsSpan(items))
        {
            if (box.Contains(item.Position))
                Add(item);
        }
    }

    [MethodImpl(Simd.Inline)]
    public bool AnyNear(in Point centre, double radius) =>
        _index.Count > 0 && _index.Find(centre, radius, ref _found, _foundCount) > _foundCount;

    /// <summary>The things within a ball, for <c>foreach</c>, which may be nested.</summary>
    [MethodImpl(Simd.Inline)]
    public Search Near(in Point centre, double radius)
    {
        int start = _foundCount;
        if (_index.Count > 0)
            _foundCount = _index.Find(centre, radius, ref _found, start);
        return new Search(this, start, _found.AsSpan(start, _foundCount - start));
    }

    public ref struct Search(Bins<T> bins, int start, ReadOnlySpan<int> numbers)
    {
        private readonly Span<T> _items = CollectionsMarshal.AsSpan(bins.Items);
        private readonly ReadOnlySpan<int> _numbers = numbers;
        private int _at = -1;

        public readonly ref readonly T Current
        {
            [MethodImpl(Simd.Inline)]
            get => ref _items[_numbers[_at]];
        }

        [MethodImpl(Simd.Inline)]
        public readonly Search GetEnumerator() => this;

        [MethodImpl(Simd.Inline)]
        public bool MoveNext() => ++_at < _numbers.Length;

        [MethodImpl(Simd.Inline)]
        public readonly void Dispose() => bins._foundCount = start;
    }
}
