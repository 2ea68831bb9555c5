using System.Runtime.InteropServices;
using FastGfdm.Clouds;

namespace FastGfdm.IO.Results;

/// <summary>
/// Bends a cloud so that its narrow slits gape. Otherwise the Delaunay simplices along a wall would reach for the points across it,
/// and leave notches when they are dropped. The points behind a wall give way smoothly, so that they keep their order.
/// </summary>
internal sealed class SlitOpener
{
    /// <summary>In units of h: the widest gap that is opened, how far each of its walls draws back, and the depth that gives way.</summary>
    private const double WidestGap = 0.6, Opening = 0.25, Depth = 1.2;

    private readonly SortedCloud _points;
    private readonly Dictionary<int, (Point WeightedShift, double Weight, double Closeness)> _pushes = [];
    private readonly List<int> _near = [];

    public SlitOpener(SortedCloud points)
    {
        _points = points;
        for (int i = 0; i < points.Count; i++)
        {
            if (points.IsBoundary[i] && AcrossGap(i) is { Length: > 0.5 } across)
                PushBack(i, -Opening * points.H[i] * across.Normalized());
        }
    }

    /// <summary>Where a point goes: by the mean shift of the walls near it, fading with the distance from the nearest.</summary>
    public Point Position(int i) =>
        _pushes.TryGetValue(i, out var push) ? _points[i] + push.Closeness / push.Weight * push.WeightedShift : _points[i];

    /// <summary>
    /// The direction from a boundary point to a wall close before it, or zero. Taking differences of normals cancels their tilt
    /// where the slit meets another wall.
    /// </summary>
    private Point AcrossGap(int i)
    {
        double reach = WidestGap * _points.H[i];
        if (!_points.HasWallsNear(new Bounds(_points[i], _points[i]).Inflated(reach)))
            return default;
        Point normal = _points.Normal(i), across = default;
        _points.Tree.Within(_points[i], reach, _near);
        foreach (int j in _near)
        {
            if (j != i && _points.IsBoundary[j] && _points.Separates(i, j))
                across += normal - _points.Normal(j);
        }
        return across;
    }

    private void PushBack(int wall, Point shift)
    {
        double depth = Depth * _points.H[wall];
        _points.Tree.Within(_points[wall], depth, _near);
        foreach (int i in _near)
        {
            double closeness = 1 - (_points[i] - _points[wall]).Length / depth, weight = Math.Pow(closeness, 4);
            if (weight <= 0 || (i != wall && _points.Separates(wall, i)))
                continue;
            ref var push = ref CollectionsMarshal.GetValueRefOrAddDefault(_pushes, i, out _);
            push = (push.WeightedShift + weight * shift, push.Weight + weight, Math.Max(push.Closeness, closeness));
        }
    }
}
