using System.Runtime.CompilerServices;
using FastGfdm.Compute;
using FastGfdm.Geometry;

namespace FastGfdm.Clouds;

/// <summary>
/// Things in and around a tile, sorted into cells. Searches give them in an order that depends only on the order of adding.
/// </summary>
internal sealed class Bins<T>(Point origin, double cellSize)
    where T : IPlaced
{
    private readonly Dictionary<Index3, int> _newest = [];
    private readonly List<int> _older = [];
    private readonly List<T> _items = [];
    private Bounds _bounds = Bounds.Empty;

    public IReadOnlyList<T> Items => _items;

    public void Add(T item)
    {
        Index3 cell = Cell(item.Position);
        _older.Add(_newest.GetValueOrDefault(cell, -1));
        _newest[cell] = _items.Count;
        _items.Add(item);
        _bounds = _bounds.Union(item.Position);
    }

    /// <summary>The things within a ball, for <c>foreach</c>.</summary>
    public Search Near(Point centre, double radius) => new(this, centre, radius);

    private Index3 Cell(Point p) => Index3.Floor((p - origin) / cellSize);

    public struct Search
    {
        private readonly Bins<T> _bins;
        private readonly Point _centre;
        private readonly double _radiusSquared;
        private readonly Index3 _first, _last;
        private int _x, _y, _z, _item = -1;

        [MethodImpl(Simd.Hot)]
        public Search(Bins<T> bins, Point centre, double radius)
        {
            (_bins, _centre, _radiusSquared) = (bins, centre, radius * radius);
            if (!(bins._bounds.DistanceSquared(centre) <= _radiusSquared))
            {
                _z = 1;
                return;
            }
            Bounds box = new Bounds(centre, centre).Inflated(radius).Intersection(bins._bounds);
            (_first, _last) = (bins.Cell(box.Min), bins.Cell(box.Max));
            (_x, _y, _z) = _first;
        }

        public readonly T Current => _bins._items[_item];

        public readonly Search GetEnumerator() => this;

        [MethodImpl(Simd.Hot)]
        public bool MoveNext()
        {
            do
            {
                _item = _item < 0 ? -1 : _bins._older[_item];
                while (_item < 0)
                {
                    if (_z > _last.Z)
                        return false;
                    _item = _bins._newest.TryGetValue(new Index3(_x, _y, _z), out int newest) ? newest : -1;
                    (_x, _y, _z) = _x < _last.X ? (_x + 1, _y, _z) : _y < _last.Y ? (_first.X, _y + 1, _z) : (_first.X, _first.Y, _z + 1);
                }
            }
            while ((Current.Position - _centre).LengthSquared > _radiusSquared);
            return true;
        }
    }
}
