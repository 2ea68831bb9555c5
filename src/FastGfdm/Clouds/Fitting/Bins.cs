using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>
/// Things in and around a tile, sorted into cells. Searches give them in an order that depends only on the order of adding.
/// </summary>
internal sealed class Bins<T>(Point origin, double cellSize)
    where T : IPlaced
{
    private readonly BinIndex _index = new(origin, cellSize);
    private readonly List<T> _items = [];

    public IReadOnlyList<T> Items => _items;

    [MethodImpl(Simd.Inline)]
    public void Add(T item)
    {
        _index.Add(item.Position);
        _items.Add(item);
    }

    /// <summary>Adds those of some things that lie in a box.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(List<T> items, in Bounds box)
    {
        foreach (ref T item in CollectionsMarshal.AsSpan(items))
        {
            if (box.Contains(item.Position))
                Add(item);
        }
    }

    /// <summary>The things within a ball, for <c>foreach</c>.</summary>
    [MethodImpl(Simd.Inline)]
    public Search Near(Point centre, double radius) => new(_items, new BinIndex.Search(_index, centre, radius));

    public struct Search(List<T> items, BinIndex.Search numbers)
    {
        private BinIndex.Search _numbers = numbers;

        public readonly ref readonly T Current => ref CollectionsMarshal.AsSpan(items)[_numbers.Current];

        public readonly Search GetEnumerator() => this;

        public bool MoveNext() => _numbers.MoveNext();
    }
}
