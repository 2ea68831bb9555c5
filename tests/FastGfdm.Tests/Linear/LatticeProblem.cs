using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Tests.Linear;

public enum MatrixKind
{
    Symmetric,

    /// <summary>An M-matrix whose rows away from jumps are not conservative, as in the hybrid scheme.</summary>
    Skewed,

    /// <summary>Skewed, with some negative weights.</summary>
    MixedSigns,
}

/// <summary>A seeded system on a jittered lattice over the unit square or cube, in Morton order, held at zero on its rim.</summary>
internal sealed record LatticeProblem(int Side)
{
    public int Dimension { get; init; } = 2;

    public MatrixKind Kind { get; init; }

    public Func<Point, double> Diffusivity { get; init; } = _ => 1;

    public double Reaction { get; init; }

    /// <summary>Holds the first point alone, in place of the rim.</summary>
    public bool IsPinned { get; init; }

    public bool IsShuffled { get; init; }

    public int Seed { get; init; }

    public static Func<Point, double> Disc(double jump) => p => double.Hypot(p.X - 0.5, p.Y - 0.5) < 0.25 ? jump : 1;

    /// <summary>A grid of square inclusions that touch nothing, with diffusivities from 1e-8 to 1e8.</summary>
    public static Func<Point, double> Inclusions(int across, int seed)
    {
        var random = new Random(seed);
        double[] values = [.. Enumerable.Range(0, across * across).Select(_ => Math.Pow(10, 16 * random.NextDouble() - 8))];
        return p => Math.Abs(p.X * across % 1 - 0.5) < 0.3 && Math.Abs(p.Y * across % 1 - 0.5) < 0.3
            ? values[(int)(p.X * across) * across + (int)(p.Y * across)]
            : 1;
    }

    public (WeightMatrix Matrix, double[] Rhs) Build()
    {
        var random = new Random(Seed);
        int depth = Dimension == 3 ? Side : 1;
        var sites = Enumerable.Range(0, Side * Side * depth).Select(k => (x: k / depth / Side, y: k / depth % Side, z: k % depth))
            .OrderBy(site => IsShuffled ? random.Next() : Spread(site.x) | Spread(site.y) << 1 | Spread(site.z) << 2).ToArray();
        var rowOf = sites.Index().ToDictionary(site => site.Item, site => site.Index);
        Point[] points = [.. sites.Select(site => new Point(Jitter(site.x), Jitter(site.y), Dimension == 3 ? Jitter(site.z) : 0))];
        double[] eta = [.. points.Select(Diffusivity)], leak = new double[sites.Length], rhs = new double[SlicedRows.Padded(sites.Length)];
        var rows = new List<(int, double)>[sites.Length];
        for (int i = 0; i < sites.Length; i++)
        {
            rows[i] = [];
            (leak[i], rhs[i]) = IsHeld(i) ? (1, 0) : (Reaction / (Side * Side), (random.NextDouble() - 0.2) / (Side * Side));
            int[] neighbours = IsHeld(i) ? [] : [.. Neighbours(sites[i])];
            bool isConservative = Kind == MatrixKind.Symmetric || neighbours.Any(j => eta[j] != eta[i]);
            foreach (int j in neighbours)
            {
                double weight = Weight(i, j) * (isConservative ? 1 : Skew());
                if (IsHeld(j))
                    leak[i] += Math.Abs(weight);
                else
                    rows[i].Add((j, weight));
            }
        }
        return (FromRows(rows, leak, Kind), rhs);

        double Jitter(int index) => (index + 0.2 + 0.6 * random.NextDouble()) / Side;
        double Skew() => Kind == MatrixKind.MixedSigns && random.Next(20) == 0 ? -0.1 : 0.9 + 0.2 * random.NextDouble();
        bool IsRim(int index) => index == 0 || index == Side - 1;
        bool IsHeld(int i) => IsPinned ? i == 0 : IsRim(sites[i].x) || IsRim(sites[i].y) || (Dimension == 3 && IsRim(sites[i].z));

        double Weight(int i, int j)
        {
            Point offset = Side * (points[i] - points[j]);
            return 2 / (1 / eta[i] + 1 / eta[j]) * Math.Exp(-(offset.X * offset.X + offset.Y * offset.Y + offset.Z * offset.Z));
        }

        IEnumerable<int> Neighbours((int X, int Y, int Z) site)
        {
            for (int k = 0; k < 27; k++)
            {
                if (k != 13 && rowOf.TryGetValue((site.X + k % 3 - 1, site.Y + k / 3 % 3 - 1, site.Z + k / 9 - 1), out int row))
                    yield return row;
            }
        }
    }

    public static WeightMatrix FromRows(IReadOnlyList<(int Column, double Weight)>[] rows, double[] leak, MatrixKind kind)
    {
        var matrix = new WeightMatrix
        {
            Leak = [.. leak, .. Enumerable.Repeat(1.0, SlicedRows.Padded(rows.Length) - rows.Length)],
            IsSymmetric = kind == MatrixKind.Symmetric,
            IsMMatrix = kind != MatrixKind.MixedSigns,
        };
        matrix.Rows.Reset(rows.Length, 0);
        var batch = new SliceBatch();
        foreach (var (slice, lanes) in rows.Chunk(SlicedRows.Height).Index())
        {
            batch.AddPadded(slice, lanes.Max(row => row.Count), out Span<int> columns, out Span<double> weights);
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                for (int k = 0; k < lanes[lane].Count; k++)
                    (columns[SlicedRows.Height * k + lane], weights[SlicedRows.Height * k + lane]) = lanes[lane][k];
            }
        }
        matrix.Rows.Write(batch);
        return matrix;
    }

    private static long Spread(int index)
    {
        long bits = 0;
        for (int bit = 0; index >> bit != 0; bit++)
            bits |= (index >> bit & 1L) << 3 * bit;
        return bits;
    }
}
