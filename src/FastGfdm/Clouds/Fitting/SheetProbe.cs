using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>Finds feet on the sheets in and around one tile. For one thread.</summary>
internal sealed class SheetProbe(Medium medium, Tile tile)
{
    /// <summary>The radius within which a normal is measured, as a multiple of h.</summary>
    private const double NormalRadius = 0.0041;

    private static readonly Point Up = new(0, 0, 1);

    public Medium Medium => medium;

    public Tile Tile => tile;

    public Gauge Gauge { get; } = Gauge.Of(medium.Dimension);

    public JumpFinder Jumps { get; } = new(medium, tile.Box.Inflated(Reach(tile)), tile.SmallestH);

    /// <summary>How far outside a tile things matter to it. It cannot see the next tile but one, which has the same turn.</summary>
    public static double Reach(Tile tile) => Math.Min(0.6 * tile.Width, 3 * tile.LargestH);

    /// <summary>A unit vector at right angles to another, and in the plane of a flat problem.</summary>
    public Point Across(Point direction)
    {
        // An odd direction, since the normals of everyday shapes lie along the axes and the diagonals.
        Point other = medium.Dimension == 2 ? Up : Math.Abs(direction.Z) < 0.83 ? new Point(0.13, 0.07, 1) : new Point(1, 0.13, 0.07);
        return Point.Cross(other, direction).Normalized();
    }

    /// <summary>The local h, which is asked for only within the domain.</summary>
    public double H(Point p)
    {
        double h = medium.H.Varying is null || medium.Domain.Contains(p) ? medium.H.At(p) : tile.SmallestH;
        return Math.Min(h, Math.Min(tile.LargestH, 0.29 * tile.Width));
    }

    /// <summary>The unit vectors along a sheet in which a foot offers new feet. The first six make a hexagonal lattice.</summary>
    public IEnumerable<Point> Tangents(Point normal)
    {
        Point first = Across(normal), second = Point.Cross(normal, first);
        if (medium.Dimension == 2)
            return [first, -first];
        return Enumerable.Range(0, 12).Select(k => (2 * k + k / 6) / 6.0).Select(turn => double.CosPi(turn) * first + double.SinPi(turn) * second);
    }

    /// <summary>The foot at a jump that was met in a unit direction, or null where the sheet is not flat at any scale.</summary>
    public Foot? FootAt(Jump jump, Point direction, double h)
    {
        if (jump.IsWall)
        {
            (int facet, Point position) = medium.Domain.Nearest(jump.Position);
            return new Foot(position, -medium.Domain.Facets[facet].Normal, IsWall: true);
        }
        Point rising = jump.After > jump.Before ? direction : -direction;
        for (double radius = NormalRadius * h; radius > 0.01 * Gauge.Detail * h && radius > 1e3 * Jumps.Precision; radius /= 7)
        {
            if (Normal(jump, rising, radius) is Point normal)
                return new Foot(jump.Position, normal);
        }
        return null;
    }

    /// <summary>Moves a guess along its normal, by no more than the reach, to the nearest sheet that faces the same way.</summary>
    public Foot? Project(Foot guess, double reach, double h)
    {
        if (guess.IsWall)
        {
            int facet = medium.Domain.NearestWithin(guess.Position, h, -guess.Normal);
            return facet < 0 ? null : new Foot(medium.Domain.Facets[facet].Closest(guess.Position), -medium.Domain.Facets[facet].Normal, true);
        }

        // The steps grow slowly, so that a thin layer that has curved away is not stepped over.
        Point p = guess.Position, n = guess.Normal;
        double near = Math.Min(Gauge.Detail * h, reach);
        Jump? found = Rising(p - near * n, p + near * n);
        for (; found is null && near < reach; near *= 1.5)
            found = Rising(p + near * n, p + 1.5 * near * n) ?? Rising(p - 1.5 * near * n, p - near * n);
        return found is Jump jump && FootAt(jump, n, h) is Foot foot && Point.Dot(foot.Normal, n) > 0.73 ? foot : null;
    }

    /// <summary>The first other sheet in a unit direction from a foot.</summary>
    public Jump? Ahead(Point from, Point direction, double reach) =>
        Jumps.Along(from + 4 * Jumps.Skin * direction, from + reach * direction) is [Jump first, ..] ? first : null;

    private Jump? Rising(Point a, Point b)
    {
        foreach (Jump jump in Jumps.Along(a, b))
        {
            if (!jump.IsWall && jump.After > jump.Before)
                return jump;
        }
        return null;
    }

    private Point? Normal(Jump jump, Point rising, double radius)
    {
        double level = Math.Sqrt(jump.Before) * Math.Sqrt(jump.After);
        Point centre = jump.Position, across = Across(rising);
        if (!(medium.At(centre + radius * rising) > level) || medium.At(centre - radius * rising) is not (> 0 and double low) || low > level)
            return null;
        Point? first = Tangent(centre, radius * rising, radius * across, level);
        Point? second = first is null || medium.Dimension == 2 ? Up : Tangent(centre, radius * rising, radius * Point.Cross(rising, across), level);
        if (first is null || second is null)
            return null;
        Point normal = Point.Cross(first.Value, second.Value).Normalized();
        return !normal.IsFinite ? null : Point.Dot(normal, rising) < 0 ? -normal : normal;
    }

    /// <summary>The chord between the two places where the sheet leaves a small diamond, if it passes through the centre.</summary>
    private Point? Tangent(Point centre, Point rising, Point across, double level)
    {
        if (Exit(centre, rising, across, level) is not Point ahead || Exit(centre, rising, -across, level) is not Point behind)
            return null;
        return (ahead + behind).Length < 0.013 * rising.Length ? (ahead - behind).Normalized() : null;
    }

    [MethodImpl(Simd.Hot)]
    private Point? Exit(Point centre, Point rising, Point across, double level)
    {
        (Point low, Point high, Point middle) = (-rising, rising, across);
        for (double length = 2 * rising.Length; length > Jumps.Precision; length *= 0.5)
        {
            double value = medium.At(centre + middle);
            if (!(value > 0))
                return null;
            (low, high) = value > level ? (low, middle) : (middle, high);
            middle = 0.5 * (low + high);
        }
        return middle;
    }
}
