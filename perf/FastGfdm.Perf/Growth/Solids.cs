namespace FastGfdm.Perf.Growth;

/// <summary>Closed surfaces as an STL file holds them: three vertices for each triangle.</summary>
internal static class Solids
{
    /// <summary>The unit sphere in bands of latitude, with about this many facets.</summary>
    public static IEnumerable<Point> Sphere(int facets)
    {
        int bands = (int)Math.Round(Math.Sqrt(facets / 4.0));
        IEnumerable<double> angles = Enumerable.Range(0, bands + 1).Select(k => (double)k / bands);
        return Revolved([.. angles.Select(angle => (Math.Abs(double.SinPi(angle)), -double.CosPi(angle)))], 2 * bands);
    }

    /// <summary>A cylinder as CAD programs export it: each facet runs the whole length, or from the axis to the rim.</summary>
    public static IEnumerable<Point> Cylinder(int facets) => Revolved([(0, 0), (1, 0), (1, 2), (0, 2)], facets / 4);

    /// <summary>A rod in a sleeve, both of length 1, with a gap of 0.01 between them.</summary>
    public static IEnumerable<Point> Shaft(int rings)
    {
        IEnumerable<(double, double)> Wall(double radius) => Enumerable.Range(0, rings + 1).Select(k => (radius, (double)k / rings));
        IEnumerable<Point> sleeve = Revolved([.. Wall(0.5), .. Wall(0.3).Reverse(), (0.5, 0)], 3 * rings);
        IEnumerable<Point> rod = Revolved([(0, 0), .. Wall(0.29), (0, 1)], 3 * rings);
        return sleeve.Concat(rod);
    }

    /// <summary>Unit cubes on a lattice, half a side apart.</summary>
    public static IEnumerable<Point> Cubes(int count)
    {
        int row = (int)Math.Ceiling(Math.Cbrt(count) - 1e-9);
        return Enumerable.Range(0, count)
            .Select(k => 1.5 * new Point(k % row, k / row % row, k / row / row))
            .SelectMany(corner => Brick(new Bounds(corner, corner + new Point(1, 1, 1))));
    }

    public static IEnumerable<Point> Brick(Bounds box) => Domain.Box([box.Min.X, box.Min.Y, box.Min.Z], [box.Max.X, box.Max.Y, box.Max.Z])
        .Facets.ToArray().SelectMany(facet => (Point[])[facet.A, facet.B, facet.C]);

    /// <summary>Writes a binary STL file.</summary>
    public static void Write(string path, IEnumerable<Point> vertices)
    {
        const int TitleSize = 80, NormalSize = 12;
        using var file = new BinaryWriter(File.Create(path));
        file.Write(new byte[TitleSize + sizeof(int)]);
        int count = 0;
        foreach (Point[] triangle in vertices.Chunk(3))
        {
            file.Write(new byte[NormalSize]);
            foreach (Point vertex in triangle)
            {
                for (int axis = 0; axis < 3; axis++)
                    file.Write((float)vertex[axis]);
            }
            file.Write((ushort)0);
            count++;
        }
        file.Seek(TitleSize, SeekOrigin.Begin);
        file.Write(count);
    }

    /// <summary>The surface that a profile sweeps round the z axis.</summary>
    private static IEnumerable<Point> Revolved((double Radius, double Z)[] profile, int sectors)
    {
        for (int band = 0; band + 1 < profile.Length; band++)
        {
            for (int sector = 0; sector < sectors; sector++)
            {
                Point a = At(band, sector), b = At(band, sector + 1), c = At(band + 1, sector + 1), d = At(band + 1, sector);
                Point[] first = a == b ? [] : [a, b, c], second = c == d ? [] : [a, c, d];
                foreach (Point vertex in first.Concat(second))
                    yield return vertex;
            }
        }

        Point At(int place, int sector)
        {
            (double sin, double cos) = double.SinCosPi(2.0 * (sector % sectors) / sectors);
            return new Point(profile[place].Radius * cos, profile[place].Radius * sin, profile[place].Z);
        }
    }
}
