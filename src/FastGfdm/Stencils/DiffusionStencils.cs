using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>What speaks against a strong row at a point.</summary>
[Flags]
internal enum Findings : byte
{
    None = 0,

    /// <summary>The paper's criterion: <c>σ &gt; 10⁻¹²</c>.</summary>
    NotDominant = 1,

    /// <summary>The neighbourhood holds a jump of the diffusivity.</summary>
    Jump = 2,

    /// <summary>The neighbours do not determine a quadratic.</summary>
    Degenerate = 4,

    /// <summary>The point is on a re-entrant stretch of the boundary, or is held inside, where <c>u</c> may be singular.</summary>
    Reentrant = 8,

    /// <summary>The point is inside, but no boundary point stands between it and the wall, which a strong row would never see.</summary>
    Exposed = 16,
}

/// <summary>The diffusivity as the strong rows see it, after smoothing.</summary>
/// <param name="Value">η.</param>
/// <param name="Log">μ = log η; null without log scaling.</param>
internal readonly record struct SmoothedDiffusivity(double[] Value, double[]? Log);

/// <summary>
/// The paper's strong row at every point: the least-squares stencil of <c>η (∇μ·∇u + Δu)</c>, corrected towards diagonal dominance
/// and multiplied by the point's nominal volume.
/// </summary>
internal sealed class DiffusionStencils(SortedCloud cloud, Workers workers)
{
    private const int Height = SlicedRows.Height;
    private const int EntriesAhead = 512;
    private const double DominanceTolerance = 1e-12;

    private readonly MonomialBasis[] _bases = [new(2, 2), new(3, 2)];
    private readonly PerWorker<FitScratch> _scratch = new(workers, () => new FitScratch());

    /// <summary>Fills the values of <paramref name="rows"/>, whose columns are the neighbourhoods.</summary>
    public void Compute(SlicedRows rows, SmoothedDiffusivity diffusivity, double[] volumes, Findings[] findings) =>
        workers.For(cloud.SliceCount, SortedCloud.SliceGrain, chunk =>
            Simd.Run(workers.SimdWidth,
                new Kernel(cloud, _bases[cloud.Dimension - 2], _scratch[chunk], rows, diffusivity, volumes, findings, chunk)));

    /// <summary>The multiple of ξ that makes γ + αξ as diagonally dominant as it can be, for ξ_ii = 1.</summary>
    [MethodImpl(Simd.Inline)]
    private static T DominanceStep<T>(T diagonal, T gammaGamma, T gammaXi, T xiXi)
        where T : struct, ILanes<T> => (diagonal * gammaXi - gammaGamma) / (gammaXi - diagonal * xiXi);

    /// <summary>Adds to γ the best multiple of ξ, the stencil of least norm that has ξ_ii = 1 and maps every monomial to zero.</summary>
    [MethodImpl(Simd.Hot)]
    private static void CorrectDominance<T>(in LocalFit<T> fit, Span<T> gamma, Span<T> xi, Span<T> lambda)
        where T : struct, ILanes<T>
    {
        // ξ is the centre's own value less its interpolation from the fit.
        lambda.Clear();
        lambda[0] = -1.0;
        fit.Solve(lambda);
        fit.Stencil(lambda, xi);
        T xiCentre = xi[^1] += 1.0;

        T gammaGamma = 0.0, gammaXi = 0.0, xiXi = 0.0;
        for (int k = 0; k < gamma.Length; k++)
        {
            gammaGamma = T.MultiplyAdd(gamma[k], gamma[k], gammaGamma);
            gammaXi = T.MultiplyAdd(gamma[k], xi[k], gammaXi);
            xiXi = T.MultiplyAdd(xi[k], xi[k], xiXi);
        }
        T scale = 1.0 / xiCentre, step = scale * DominanceStep(gamma[^1], gammaGamma, scale * gammaXi, scale * scale * xiXi);

        // With no more points than monomials there is no ξ.
        step &= xiCentre > 1e-8 & T.Abs(step) < double.MaxValue;
        for (int k = 0; k < gamma.Length; k++)
            gamma[k] = T.MultiplyAdd(step, xi[k], gamma[k]);
    }

    /// <summary>
    /// σ = Σ|γ_ij| / |γ_ii| − 1 is twice the negative entries' share, since a row sums to zero; that form cancels nothing.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static T IsDominant<T>(ReadOnlySpan<T> gamma)
        where T : struct, ILanes<T>
    {
        T negative = 0.0;
        foreach (T entry in gamma[..^1])
            negative += T.Min(entry, 0.0);
        return 2.0 * negative > DominanceTolerance * gamma[^1] & gamma[^1] < 0.0;
    }

    private readonly struct Kernel(SortedCloud cloud, MonomialBasis basis, FitScratch scratch, SlicedRows rows,
        SmoothedDiffusivity diffusivity, double[] volumes, Findings[] findings, Chunk slices) : ILaneKernel
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int first = slices.Start * Height; first < slices.End * Height; first += T.Count)
                Rows<T>(first);
        }

        [MethodImpl(Simd.Hot)]
        private void Rows<T>(int first)
            where T : struct, ILanes<T>
        {
            int width = rows.Width[first / Height];
            ref int columns = ref SliceFit.Columns(rows, first);
            var fit = new LocalFit<T>(basis, width + 1, spareRows: 3, scratch);
            T volume = SliceFit.Load(fit, cloud, ref columns, first);

            Span<T> gamma = fit.EntryRow(0), spare = fit.EntryRow(1), b = fit.MonomialRow(2);
            T jump = FitDiffusivity(fit, ref columns, first, b, gamma, spare);

            // The operator maps x to ∂μ/∂x, x² to 2, and the rest to 0.
            b[0] = 0.0;
            b[(1 + basis.Dimension)..].Clear();
            foreach (int square in basis.Squares)
                b[square] = 2.0;
            fit.Solve(b);
            fit.Stencil(b, gamma);
            CorrectDominance(fit, gamma, spare, b);

            T sound = fit.Conditioning(basis.Size) > SliceFit.Degenerate;
            T h = T.Load(in cloud.H[first]), scale = SliceFit.Own<T>(diffusivity.Value, first) * volume / (h * h);
            Span<double> weights = rows.Values.AsSpan(rows.Start[first / Height], width * Height);
            for (int k = 0; k < width; k++)
            {
                ref double weight = ref weights[k * Height + first % Height];
                (gamma[k] * scale & sound).Store(ref weight);

                // The kernel is too busy between slices for the processor to see a stream.
                Simd.Prefetch(ref weight, EntriesAhead);
                Simd.Prefetch(ref Unsafe.Add(ref columns, k * Height), EntriesAhead);
            }
            volume.Store(ref volumes[first]);

            uint weak = ~T.Bits(IsDominant<T>(gamma)), jumps = T.Bits(jump), degenerate = ~T.Bits(sound);
            for (int lane = 0; lane < T.Count; lane++)
                findings[first + lane] = (Findings)(weak >> lane & 1 | (jumps >> lane & 1) << 1 | (degenerate >> lane & 1) << 2);
        }

        /// <summary>Fits a quadratic to μ, or to η/η_i without log scaling, and returns the lanes that hold a jump.</summary>
        [MethodImpl(Simd.Hot)]
        private T FitDiffusivity<T>(in LocalFit<T> fit, ref int columns, int first, Span<T> polynomial, Span<T> differences, Span<T> spare)
            where T : struct, ILanes<T>
        {
            double[] field = diffusivity.Log ?? diffusivity.Value;
            T centre = SliceFit.Own<T>(field, first), unit = diffusivity.Log is null ? 1.0 / centre : 1.0, variation = 0.0;
            Span<T> weights = fit.Weights;
            for (int k = 0; k < differences.Length - 1; k++)
            {
                differences[k] = (SliceFit.At<T>(field, ref columns, k) - centre) * unit * weights[k];
                variation = T.Max(variation, T.Abs(differences[k]));
            }
            differences[^1] = 0.0;

            if (T.Bits(variation > 0.0) == 0)
            {
                polynomial.Clear();
                return 0.0;
            }
            fit.Fit(differences, polynomial);
            return JumpTest.Lanes(fit, differences, polynomial, spare);
        }
    }
}
