using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>Judges from neighbouring points, and from η between them, how well one value for each volume stands for η and for f.</summary>
/// <param name="cells">The volumes.</param>
/// <param name="couplings">Their neighbours.</param>
/// <param name="volumes">The factor of f in each row.</param>
/// <param name="diffusivity">η.</param>
/// <param name="sources"><c>f − c u</c> at each point; null if it is the same everywhere.</param>
/// <param name="materials">The material of each point, if the cells follow the materials; else null.</param>
internal sealed class SampledCoefficients(
    ControlVolumes cells, Couplings couplings, double[] volumes, Coefficient diffusivity, double[]? sources, int[]? materials)
{
    /// <summary>Neighbours whose η differs by less than this share are not looked between.</summary>
    private const double LeastChange = 0.01;

    /// <summary>The middle of a fitted pair lies on its interface to within this share of their distance.</summary>
    private const double PairPrecision = 1e-4;

    /// <summary>These place a jump to a sixteenth of the way between two points.</summary>
    private const int Bisections = 3;

    /// <summary>The midpoint rule misses <c>Δf L² / 24</c> of a smooth source's mean over a cell of side L.</summary>
    private const double MidpointError = 1.0 / 24;

    /// <summary>The share of a source's misfit to a plane that irregular cells turn into an error.</summary>
    private const double SmoothShare = 0.02;

    /// <summary>Where the misfit is as large as the differences, f jumps, and a cell may have half of the wrong side.</summary>
    private const double RoughShare = 0.2;

    /// <summary>A boundary point is a quarter of a spacing from its cell's centroid. Its row and the next one share that miss.</summary>
    private const double WallShare = 1.0 / 16;

    private readonly SortedCloud _cloud = cells.Cloud;

    public void AddTo(Doubts doubts, bool diffusivityVaries)
    {
        if (sources is null && !diffusivityVaries)
            return;
        cells.Workers.For(_cloud.Count, SortedCloud.Grain, chunk =>
        {
            (SlopeFit fit, List<(int Point, double Weight)> neighbours) = (new(), []);
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                couplings.List(i, neighbours);
                Judge(i, CollectionsMarshal.AsSpan(neighbours), fit, doubts);
            }
        });
    }

    [MethodImpl(Simd.Hot)]
    private void Judge(int i, ReadOnlySpan<(int Point, double Weight)> neighbours, SlopeFit fit, Doubts doubts)
    {
        (double conduction, double total, double largestRise, bool isAtWall) = (0, 0, 0, _cloud.IsBoundary[i]);
        double laplacian = 0;
        fit.Clear();
        foreach ((int j, double weight) in neighbours)
        {
            double shape = weight / ControlVolumes.HarmonicMean(diffusivity[i], diffusivity[j]);
            (double miss, bool isFitted) = Between(i, j);
            (conduction, total) = (conduction + shape * miss, total + shape);
            isAtWall |= _cloud.IsBoundary[j];
            if (sources is null || isFitted || (materials is not null && materials[i] != materials[j]))
                continue;
            fit.Add(_cloud[j] - _cloud[i], sources[j] - sources[i], shape);
            laplacian += shape * (sources[j] - sources[i]);
            largestRise = Math.Max(largestRise, Math.Abs(sources[j] - sources[i]));
        }

        // A flow along one axis passes through the faces on that axis alone.
        doubts.Conduction[i] += total > 0 ? doubts.Left(i) * _cloud.Dimension * conduction / total : 0;
        if (largestRise == 0)
            return;
        (Point gradient, _, double squares) = fit.Solve();
        double misfit = Math.Sqrt(squares / fit.TotalWeight);
        double side = _cloud.Dimension == 2 ? Math.Sqrt(volumes[i]) : Math.Cbrt(volumes[i]);
        double atWall = isAtWall ? WallShare * gradient.Length * side : 0;
        doubts.Missed[i] = doubts.Left(i) * MidpointError * side * side * laplacian;
        doubts.Inflow[i] += doubts.Left(i) * volumes[i] * (misfit * (SmoothShare + RoughShare * misfit / largestRise) + atWall);
    }

    /// <summary>
    /// The share by which the harmonic mean may miss the conductance between two points, and whether they are a fitted pair.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private (double Miss, bool IsFitted) Between(int i, int j) =>
        diffusivity.OfPlace is Field field && Math.Abs(diffusivity[i] - diffusivity[j]) > LeastChange * diffusivity[i]
            ? Sample(field, i, j) : default;

    private (double Miss, bool IsFitted) Sample(Field field, int i, int j)
    {
        (double own, double other) = (diffusivity[i], diffusivity[j]);

        // How far η has gone from this point's to the other's, on a logarithmic scale. A field that reads an array jumps in the middle.
        double Progress(double way)
        {
            Point position = _cloud[i] + way * (_cloud[j] - _cloud[i]);
            double value = _cloud.Domain?.Contains(position) == false
                ? double.NaN : field(new Site(position, _cloud.FieldIndex(way < 0.5 ? i : j)));
            return Math.Log(value / own) / Math.Log(other / own);
        }

        double before = Progress(0.5 - PairPrecision), after = Progress(0.5 + PairPrecision);
        if (!double.IsFinite(before + after) || after - before > 0.5)
            return (0, after - before > 0.5);
        const double Plateau = 0.1;
        if (before is > Plateau and < 1 - Plateau)
            return (Math.Min(1, Math.Abs(own * Math.Pow(other / own, before) / ControlVolumes.HarmonicMean(own, other) - 1)), false);

        (double low, double high) = before < 0.5 ? (0.5, 1.0) : (0, 0.5);
        for (int step = 0; step < Bisections; step++)
            (low, high) = Progress(0.5 * (low + high)) < 0.5 ? (0.5 * (low + high), high) : (low, 0.5 * (low + high));
        return (Math.Abs(0.5 * (low + high) - 0.5) * Math.Abs(own - other) / Math.Max(own, other), false);
    }
}
