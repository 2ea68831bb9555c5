using System.Runtime.CompilerServices;

namespace FastGfdm.Clouds;

/// <summary>
/// Points, each with its wall (see <see cref="WallTable"/>) if they lie on the boundary. In two dimensions z takes no room.
/// </summary>
internal sealed class PointList(int dimension)
{
    private List<double> _coordinates = [];
    private List<int> _walls = [];

    public int Count { get; private set; }

    public Point this[int i]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_coordinates[dimension * i], _coordinates[dimension * i + 1], dimension == 2 ? 0 : _coordinates[3 * i + 2]);
    }

    public int Wall(int i) => _walls.Count == 0 ? WallTable.None : _walls[i];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Point p, int wall)
    {
        Count++;
        _coordinates.Add(p.X);
        _coordinates.Add(p.Y);
        if (dimension == 3)
            _coordinates.Add(p.Z);
        if (wall != WallTable.None)
            _walls.Add(wall);
    }

    /// <summary>Moves the points to a new list with no room to spare, and keeps the room here.</summary>
    public PointList Drain()
    {
        var copy = new PointList(dimension) { Count = Count, _coordinates = [.. _coordinates], _walls = [.. _walls] };
        Count = 0;
        _coordinates.Clear();
        _walls.Clear();
        return copy;
    }
}
