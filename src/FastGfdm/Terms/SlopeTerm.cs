using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary>
/// Newton's linearization of a source or a reaction that depends on <c>u</c>. It produces nothing at the moment's <c>u</c>, but puts
/// the slope into the matrix where the production falls with <c>u</c>. A rising one would spoil the M-matrix, and is left to the iteration.
/// </summary>
internal sealed class SlopeTerm(SortedCloud cloud, Workers workers, Moment moment, Coefficients coefficients) : IVolumeTerm
{
    /// <summary>Of <c>u</c>, for a central difference: about the cube root of the rounding.</summary>
    public const double Increment = 1e-6;

    /// <summary>In a steady problem a rate of this share of <c>η / L²</c> keeps a body anchored while its slope is zero.</summary>
    private const double LeastRate = 1e-6;

    private double[] _slopes = [];

    public bool IsActive => coefficients.Source.DependsOnU || coefficients.Reaction.DependsOnU;

    /// <summary>How fast the production at a point rises with <c>u</c> beyond what the matrix holds; zero if it does not.</summary>
    public double Feedback(int i) => Math.Max(_slopes[i], 0);

    public void Update(Inputs changed)
    {
        if (!IsActive)
            return;
        Buffers.Reserve(ref _slopes, cloud.PaddedCount);
        workers.For(cloud.PaddedCount, SortedCloud.Grain, this, static (self, chunk) => self.Differentiate(chunk));
    }

    public void AddSource(Chunk rows, Span<double> source)
    {
        for (int i = rows.Start; IsActive && i < rows.End; i++)
            source[i - rows.Start] += Rate(i) * moment.U[i];
    }

    public void AddRate(Chunk rows, Span<double> rate)
    {
        for (int i = rows.Start; IsActive && i < rows.End; i++)
            rate[i - rows.Start] += Rate(i);
    }

    private double Rate(int i) => Math.Max(-_slopes[i], 0);

    private void Differentiate(Chunk rows)
    {
        (Coefficient source, Coefficient reaction) = (coefficients.Source, coefficients.Reaction);
        double leastRate = moment.IsTransient ? 0 : LeastRate / cloud.Cloud.Bounds.Size.LengthSquared;
        for (int i = rows.Start; i < rows.End; i++)
        {
            _slopes[i] = 0;
            if (source.LawOfU(i) is null && reaction.LawOfU(i) is null)
                continue;
            double u = moment.U[i], step = Increment * (u == 0 ? 1 : Math.Abs(u));
            double rise = source.At(i, u + step) - source.At(i, u - step) - u * (reaction.At(i, u + step) - reaction.At(i, u - step));
            double slope = double.IsFinite(rise) ? rise / (2 * step) : 0;
            _slopes[i] = slope > 0 ? slope : Math.Min(slope, -leastRate * coefficients.Diffusivity[i]);
        }
    }
}
