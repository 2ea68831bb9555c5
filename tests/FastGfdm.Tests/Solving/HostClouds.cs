namespace FastGfdm.Tests.Solving;

/// <summary>Points in a box, as other programs make them.</summary>
internal sealed record HostClouds(Point Min, Point Max, Point[] Points)
{
    public int Dimension => Max.Z > Min.Z ? 3 : 2;

    public Domain Box => Dimension == 2
        ? Domain.Box([Min.X, Min.Y], [Max.X, Max.Y])
        : Domain.Box([Min.X, Min.Y, Min.Z], [Max.X, Max.Y, Max.Z]);

    public static double[] Even(int count) => [.. Enumerable.Range(0, count).Select(i => i / (count - 1.0))];

    /// <summary>0, and then steps that grow geometrically from the first place to 1.</summary>
    public static double[] Refined(int count, double first) => [0, .. Even(count - 1).Select(t => Math.Pow(first, 1 - t))];

    /// <summary>A lattice in the unit square or cube.</summary>
    public static HostClouds Lattice(double[] xs, double[] ys, double[]? zs = null) =>
        new(default, new Point(1, 1, zs is null ? 0 : 1), [.. from z in zs ?? [0] from y in ys from x in xs select new Point(x, y, z)]);

    /// <summary>A lattice on the walls of the unit square or cube, and any points inside.</summary>
    public static HostClouds Framed(int dimension, int side, int count, Func<Point> next)
    {
        HostClouds frame = Lattice(Even(side), Even(side), dimension == 3 ? Even(side) : null);
        Point Flattened(Point p) => dimension == 3 ? p : new Point(p.X, p.Y);
        IEnumerable<Point> inner = Enumerable.Range(0, count).Select(_ => Flattened(next()));
        return frame with { Points = [.. frame.Points.Where(p => frame.Normal(p).Length > 0), .. inner] };
    }

    /// <summary>Graded, stretched, clumped or far from the origin: the seed's last two bits choose.</summary>
    public static HostClouds Random(int seed, int dimension, int count)
    {
        var random = new Random(seed);
        double Next() => 1e-9 + (1 - 2e-9) * random.NextDouble();
        Point Anywhere() => new(Next(), Next(), Next());
        Point[] centres = [.. Enumerable.Range(0, 5).Select(_ => 0.8 * Anywhere())];
        Point InClump(int clump) => centres[clump] + 0.2 * Math.Pow(0.2, clump) * Anywhere();
        int side = (int)Math.Pow(count, 1.0 / dimension);
        HostClouds Fill(Func<Point> next) => Framed(dimension, side, count, next);
        return (seed % 4) switch
        {
            0 => Fill(() => new Point(Next(), Math.Pow(1e-4, Next()), Next())),
            1 => Fill(Anywhere).Moved(p => new Point(1000 * p.X, p.Y, p.Z)),
            2 => Fill(() => random.Next(3) == 0 ? Anywhere() : InClump(random.Next(centres.Length))),
            _ => Fill(Anywhere).Moved(p => 100 * p + new Point(5e5, 5e6, 0)),
        };
    }

    public HostClouds Moved(Func<Point, Point> map) => new(map(Min), map(Max), [.. Points.Select(map)]);

    public HostClouds Jittered(int seed, double reach)
    {
        var random = new Random(seed);
        double Next() => reach * (2 * random.NextDouble() - 1);
        Point Shift() => new(Next(), Next(), Dimension == 3 ? Next() : 0);
        return this with { Points = [.. Points.Select(p => Normal(p).Length > 0 ? p : p + Shift())] };
    }

    /// <summary>The sum of the outward normals of the walls on which a position lies.</summary>
    public Point Normal(Point p)
    {
        double Along(int axis) => axis == Dimension ? 0 : p[axis] == Max[axis] ? 1 : p[axis] == Min[axis] ? -1 : 0;
        return new Point(Along(0), Along(1), Along(2));
    }

    public PointCloud InBox(params double[] h) => PointCloud.FromPoints(Box, Axis(p => p, 0), Axis(p => p, 1), Axis(p => p, 2), h);

    public PointCloud Bare(params double[] h) =>
        PointCloud.FromNormals(Axis(p => p, 0), Axis(p => p, 1), Axis(p => p, 2), Axis(Normal, 0), Axis(Normal, 1), Axis(Normal, 2), h);

    private double[] Axis(Func<Point, Point> of, int axis) => axis < Dimension ? [.. Points.Select(p => of(p)[axis])] : [];
}
