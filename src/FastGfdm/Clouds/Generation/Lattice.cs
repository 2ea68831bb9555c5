using FastGfdm.Compute;
using FastGfdm.Geometry;

namespace FastGfdm.Clouds;

/// <summary>A tensor lattice that has nodes on every side of a box.</summary>
internal readonly record struct Lattice(Bounds Box, Index3 Intervals)
{
    public static Lattice Over(Domain domain, double h)
    {
        Packing packing = Packing.Of(domain.Dimension);
        Point size = domain.Bounds.Size / h;
        int depth = domain.Dimension == 2 ? 0 : packing.Intervals(size.Z);
        return new Lattice(domain.Bounds, new Index3(packing.Intervals(size.X), packing.Intervals(size.Y), depth));
    }

    /// <summary>The distance between nodes along each axis.</summary>
    public Point Pitch => new(Box.Size.X / Intervals.X, Box.Size.Y / Intervals.Y, Intervals.Z == 0 ? 1 : Box.Size.Z / Intervals.Z);

    /// <summary>The nodes within a window, with those on the sides of the box first.</summary>
    public GeneratedPoints Nodes(Bounds window, Workers workers)
    {
        (double[] xs, int innerX) = Ticks(0, Intervals.X, window);
        (double[] ys, int innerY) = Ticks(1, Intervals.Y, window);
        (double[] zs, int innerZ) = Intervals.Z == 0 ? ([0], 1) : Ticks(2, Intervals.Z, window);
        int count = xs.Length * ys.Length * zs.Length, boundaryCount = count - innerX * innerY * innerZ;
        var points = GeneratedPoints.Allocate(Intervals.Z == 0 ? 2 : 3, count, boundaryCount);
        int boundary = 0, interior = boundaryCount;
        for (int row = 0; row < ys.Length * zs.Length; row++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            (int k, int j) = Math.DivRem(row, ys.Length);
            for (int i = 0; i < xs.Length; i++)
                points.Set(i < innerX && j < innerY && k < innerZ ? interior++ : boundary++, new Point(xs[i], ys[j], zs[k]));
        }
        return points;
    }

    /// <summary>The coordinates along an axis that are within a window: first the inner ones, then the ends.</summary>
    private (double[] Ticks, int InnerCount) Ticks(int axis, int intervals, Bounds window)
    {
        double low = Box.Min[axis], high = Box.Max[axis], pitch = Pitch[axis], from = window.Min[axis], to = window.Max[axis];
        var ticks = new List<double>();
        int last = (int)Math.Min(intervals - 1, (to - low) / pitch + 1);
        for (int i = (int)Math.Max(1, (from - low) / pitch); i <= last; i++)
            AddIfWithin(low + (high - low) * i / intervals);
        int innerCount = ticks.Count;
        AddIfWithin(low);
        AddIfWithin(high);
        return ([.. ticks], innerCount);

        void AddIfWithin(double tick)
        {
            if (tick >= from && tick <= to)
                ticks.Add(tick);
        }
    }
}
