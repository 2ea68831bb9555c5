using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Results.Estimating;

/// <summary>
/// The largest h that meets a wish at each of many places and has a limited slope: <c>min (h_i + slope · |x − x_i|)</c>. The cones lie in
/// a k-d tree, which is searched by branch and bound.
/// </summary>
internal sealed class SizeField
{
    private const int LeafSize = 8;

    private readonly Cone[] _cones;
    private readonly (Bounds Box, double Least)[] _nodes;
    private readonly double _slope, _largest;

    private SizeField(Cone[] cones, double slope, double largest)
    {
        (_cones, _slope, _largest) = (cones, slope, largest);
        _nodes = new (Bounds, double)[4 * (cones.Length / LeafSize + 1)];
        Build(1, 0, cones.Length, new double[cones.Length]);
    }

    /// <summary>The field for a wish at each point. Those that are not below the limit are left out.</summary>
    public static SizeField Of(PointCloud places, double[] radii, double largest)
    {
        // Neighbouring spacings then differ by 12% in 2D. In 3D a gentler slope than 20% would cost too many points.
        double slope = places.Dimension == 2 ? 0.3 : 0.5;
        Cone[] cones = [.. Enumerable.Range(0, radii.Length).Where(i => radii[i] < largest).Select(i => new Cone(places[i], radii[i]))];
        return new SizeField(cones, slope, largest);
    }

    public double At(Point position) => Search(1, 0, _cones.Length, position, _largest);

    public double[] At(PointCloud places, Workers workers)
    {
        double[] values = new double[places.Count];
        workers.For(places.Count, SortedCloud.Grain, chunk =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                values[i] = At(places[i]);
        });
        return values;
    }

    private void Build(int node, int start, int end, double[] keys)
    {
        (Bounds box, double least) = (Bounds.Empty, double.PositiveInfinity);
        foreach (Cone cone in _cones.AsSpan(start..end))
            (box, least) = (box.Union(cone.Apex), Math.Min(least, cone.Radius));
        _nodes[node] = (box, least);
        if (end - start <= LeafSize)
            return;
        int axis = box.Size.LargestAxis;
        for (int k = start; k < end; k++)
            keys[k] = _cones[k].Apex[axis];
        keys.AsSpan(start..end).Sort(_cones.AsSpan(start..end));
        Build(2 * node, start, (start + end) / 2, keys);
        Build(2 * node + 1, (start + end) / 2, end, keys);
    }

    [MethodImpl(Simd.Inline)]
    private double Bound(int node, Point position) => _nodes[node].Least + _slope * Math.Sqrt(_nodes[node].Box.DistanceSquared(position));

    [MethodImpl(Simd.Hot)]
    private double Search(int node, int start, int end, Point position, double best)
    {
        if (end - start <= LeafSize)
        {
            foreach (ref readonly Cone cone in _cones.AsSpan(start..end))
                best = double.MinNative(best, cone.Radius + _slope * (cone.Apex - position).Length);
            return best;
        }
        int middle = (start + end) / 2;
        (double low, double high) = (Bound(2 * node, position), Bound(2 * node + 1, position));
        if (low <= high)
        {
            best = low < best ? Search(2 * node, start, middle, position, best) : best;
            return high < best ? Search(2 * node + 1, middle, end, position, best) : best;
        }
        best = high < best ? Search(2 * node + 1, middle, end, position, best) : best;
        return low < best ? Search(2 * node, start, middle, position, best) : best;
    }

    private readonly record struct Cone(Point Apex, double Radius);
}
