using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>
/// A position at which a stencil is wanted, and the point of the cloud that gives it its radius and its side of any jump.
/// </summary>
internal readonly record struct Target(Point Position, int Anchor);

/// <summary>The stencils of one target: for each functional in turn, a coefficient for each point. No points means no stencil.</summary>
internal readonly ref struct TargetStencil(ReadOnlySpan<int> points, ReadOnlySpan<double> coefficients)
{
    private readonly ReadOnlySpan<double> _coefficients = coefficients;

    public ReadOnlySpan<int> Points { get; } = points;

    /// <summary>Whether a linear fit stood in for the wanted degree.</summary>
    public bool IsLinear { get; init; }

    public ReadOnlySpan<double> Coefficients(int functional) => _coefficients.Slice(functional * Points.Length, Points.Length);

    /// <summary>Applies a stencil to the values less a base value, which keeps the digits of small differences.</summary>
    public double Apply(int functional, double[] values, double baseValue)
    {
        ReadOnlySpan<double> coefficients = Coefficients(functional);
        double sum = 0;
        for (int k = 0; k < coefficients.Length; k++)
            sum += coefficients[k] * (values[Points[k]] - baseValue);
        return sum;
    }
}

/// <summary>
/// Least-squares stencils of any degree at any positions, one in each lane. Each uses the points in sight within its anchor's h, and
/// widens that ball until they determine the polynomial.
/// </summary>
internal sealed class TargetStencils(SortedCloud cloud, Workers workers, MonomialBasis basis, params Functional[] functionals)
{
    /// <summary>Targets in a chunk. A receiver sees the targets of a chunk in order, on one thread.</summary>
    public const int Grain = 512;

    private const double Widening = 1.3;

    /// <summary>A target, such as a probe on a curved wall, lies outside its body by less than this fraction of its radius.</summary>
    private const double StrayFraction = 0.01;

    /// <summary>The rows of a fit that are scratch. The stencils follow them.</summary>
    private const int WorkRows = 4;

    private readonly PerWorker<Batch> _batches = new(workers, () => new Batch());

    public delegate void Receiver(int target, Chunk chunk, TargetStencil stencil);

    /// <summary>With <c>log η</c> here, a stencil uses only the points on its anchor's side of a jump.</summary>
    public double[]? Sides { get; init; }

    /// <summary>Whether a linear fit may stand in, sooner than a much wider ball.</summary>
    public bool AcceptsLinear { get; init; }

    private int Widenings => AcceptsLinear ? 3 : 8;

    /// <summary><paramref name="sift"/> may remove some of the points that have been found for a target.</summary>
    public void Compute(int count, Func<int, Target> target, Receiver receive, Action<int, List<int>>? sift = null) =>
        workers.For(count, Grain, chunk =>
        {
            _batches[chunk].Sift = sift;
            Simd.Run(workers.SimdWidth, new Kernel(this, target, receive, _batches[chunk], chunk));
        });

    private void ComputeLanes<T>(int first, int lanes, Func<int, Target> target, Receiver receive, Batch batch, Chunk chunk)
        where T : struct, ILanes<T>
    {
        for (int lane = 0; lane < T.Count; lane++)
        {
            batch.Numbers[lane] = first + Math.Min(lane, lanes - 1);
            batch.Targets[lane] = target(batch.Numbers[lane]);
            Collect(batch, lane, cloud.H[batch.Targets[lane].Anchor]);
        }

        // Pivots shrink with the degree even among well-placed points.
        double sound = Math.Pow(10, -1.5 * basis.Degree - 1);
        for (int round = 0; ; round++)
        {
            LocalFit<T> fit = Load<T>(batch);
            uint poor = ~T.Bits(fit.Conditioning(basis.Size) > sound) & ((1u << lanes) - 1);
            if (poor != 0 && round < Widenings)
            {
                for (; poor != 0; poor &= poor - 1)
                    Collect(batch, (int)uint.TrailingZeroCount(poor), Widening * batch.Radii[uint.TrailingZeroCount(poor)]);
                continue;
            }

            batch.LinearLanes = AcceptsLinear ? poor : 0;
            if (AcceptsLinear)
                fit.Truncate(fit.Conditioning(basis.Size) < sound, 1 + basis.Dimension);
            T usable = AcceptsLinear ? fit.Conditioning(1 + basis.Dimension) > 1e-6 : fit.Conditioning(basis.Size) > 1e-12;
            Deliver(fit, T.Bits(usable), first, lanes, receive, batch, chunk);
            return;
        }
    }

    private void Collect(Batch batch, int lane, double radius)
    {
        CollectInSight(batch, lane, radius);
        batch.Sift?.Invoke(batch.Numbers[lane], batch.Points[lane]);
    }

    private void CollectInSight(Batch batch, int lane, double radius)
    {
        (Point centre, List<int> points) = (batch.Targets[lane].Position, batch.Points[lane]);
        cloud.Tree.Within(centre, (batch.Radii[lane] = radius) * (1 + 1e-9), points);
        if (!cloud.HasWallsNear(new Bounds(centre, centre).Inflated(radius)))
            return;
        Bounds? body = cloud.Domain?.BodyAround(centre, StrayFraction * radius);
        int kept = 0;
        for (int k = 0; k < points.Count; k++)
        {
            if (body?.Contains(cloud[points[k]]) != false && !cloud.Separates(centre, points[k]))
                points[kept++] = points[k];
        }
        CollectionsMarshal.SetCount(points, kept);
    }

    [MethodImpl(Simd.Hot)]
    private LocalFit<T> Load<T>(Batch batch)
        where T : struct, ILanes<T>
    {
        int entries = 1;
        foreach (List<int> points in batch.Points.AsSpan(0, T.Count))
            entries = Math.Max(entries, points.Count);
        var fit = new LocalFit<T>(basis, entries, spareRows: WorkRows + functionals.Length, batch.Scratch);

        // The weights hold the relative distances at first, and −1 for no point.
        fit.Weights.Fill(-1.0);
        fit.EntryRow(0).Clear();
        for (int axis = 0; axis < basis.Dimension; axis++)
            fit.Offsets(axis).Clear();
        for (int lane = 0; lane < T.Count; lane++)
        {
            (Point centre, int anchor) = batch.Targets[lane];
            for (int k = 0; k < batch.Points[lane].Count; k++)
            {
                int j = batch.Points[lane][k];
                Point offset = (cloud[j] - centre) / batch.Radii[lane];
                Cell(fit.Weights, k, lane) = offset.Length * 2 * cloud.H[anchor] / (cloud.H[anchor] + cloud.H[j]);
                for (int axis = 0; axis < basis.Dimension; axis++)
                    Cell(fit.Offsets(axis), k, lane) = offset[axis];
                if (Sides is not null)
                    Cell(fit.EntryRow(0), k, lane) = Sides[j] - Sides[anchor];
            }
        }
        foreach (ref T weight in fit.Weights)
            weight = LocalFit<T>.Weight(weight) & weight > -0.5;

        fit.Factor();
        if (Sides is not null)
            KeepOwnSide(fit, fit.EntryRow(0));
        return fit;
    }

    /// <summary>Drops the points whose <c>log η</c> is farthest from the anchor's, until what remains is smooth.</summary>
    [MethodImpl(Simd.Hot)]
    private static void KeepOwnSide<T>(in LocalFit<T> fit, ReadOnlySpan<T> differences)
        where T : struct, ILanes<T>
    {
        Span<T> weights = fit.Weights, weighted = fit.EntryRow(1), polynomial = fit.MonomialRow(2);
        for (T suspect = 0.0; ;)
        {
            T farthest = 0.0, count = 0.0;
            for (int k = 0; k < weights.Length; k++)
            {
                weighted[k] = weights[k] * differences[k];
                farthest = T.Max(farthest, T.Abs(differences[k]) & weights[k] > 0.0);
                count += weights[k] > 0.0 & 1.0;
            }
            fit.Fit(weighted, polynomial);

            // A polynomial passes through a few values whatever they are, so a few must be equal to be trusted.
            T jump = JumpTest.Lanes(fit, weighted, polynomial, fit.EntryRow(3)) | suspect & count < polynomial.Length + 3 & farthest > 0.0;
            if (T.Bits(jump) == 0)
                return;
            suspect |= jump;
            for (int k = 0; k < weights.Length; k++)
                weights[k] = T.Select(jump & T.Abs(differences[k]) > 0.5 * farthest, 0.0, weights[k]);
            fit.Factor();
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Deliver<T>(in LocalFit<T> fit, uint usable, int first, int lanes, Receiver receive, Batch batch, Chunk chunk)
        where T : struct, ILanes<T>
    {
        Span<T> b = fit.MonomialRow(0);
        for (int f = 0; f < functionals.Length; f++)
        {
            T scale = 1.0;
            for (int order = 0; order < functionals[f].Order; order++)
                scale /= T.Load(in batch.Radii[0]);
            b.Clear();
            foreach ((int monomial, double image) in functionals[f].Terms)
                b[monomial] = image * scale;
            fit.RefinedStencil(b, fit.EntryRow(WorkRows + f), fit.MonomialRow(1), fit.EntryRow(2));
        }

        for (int lane = 0; lane < lanes; lane++)
        {
            List<int> points = batch.Points[lane];
            int found = (usable >> lane & 1) != 0 ? points.Count : 0, kept = 0;
            double[] coefficients = Buffers.Reserve(ref batch.Coefficients, found * functionals.Length);
            for (int f = 0, at = 0; f < functionals.Length; f++)
            {
                for (int k = 0; k < found; k++)
                {
                    if (Cell(fit.Weights, k, lane) > 0)
                        coefficients[at++] = Cell(fit.EntryRow(WorkRows + f), k, lane);
                }
            }
            for (int k = 0; k < found; k++)
            {
                if (Cell(fit.Weights, k, lane) > 0)
                    points[kept++] = points[k];
            }
            bool isLinear = (batch.LinearLanes >> lane & 1) != 0;
            var stencil = new TargetStencil(CollectionsMarshal.AsSpan(points)[..kept], coefficients) { IsLinear = isLinear };
            receive(first + lane, chunk, stencil);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ref double Cell<T>(Span<T> row, int entry, int lane)
        where T : struct, ILanes<T> => ref Unsafe.Add(ref Unsafe.As<T, double>(ref row[entry]), lane);

    private sealed class Batch
    {
        public readonly Target[] Targets = new Target[SlicedRows.Height];
        public readonly int[] Numbers = new int[SlicedRows.Height];
        public readonly double[] Radii = new double[SlicedRows.Height];
        public readonly List<int>[] Points = [.. Enumerable.Range(0, SlicedRows.Height).Select(_ => new List<int>())];
        public readonly FitScratch Scratch = new();
        public double[] Coefficients = [];
        public Action<int, List<int>>? Sift;
        public uint LinearLanes;
    }

    private readonly struct Kernel(TargetStencils owner, Func<int, Target> target, Receiver receive, Batch batch, Chunk chunk) : ILaneKernel
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int first = chunk.Start; first < chunk.End; first += T.Count)
                owner.ComputeLanes<T>(first, Math.Min(T.Count, chunk.End - first), target, receive, batch, chunk);
        }
    }
}
