using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Results;

/// <summary>The flux <c>−η∇u</c> at points of a cloud, each from its own side of any jump.</summary>
internal static class OneSidedFlux
{
    /// <summary>Takes <c>u</c> as a double-double, whose low part may be missing.</summary>
    public static Point[] At(SortedCloud cloud, Workers workers, IReadOnlyList<int> points, double[] diffusivity, double[] high,
        double[]? low)
    {
        var fluxes = new Point[points.Count];
        if (points.Count == 0)
            return fluxes;
        double[] sides = Buffers.Allocate<double>(cloud.Count);
        DiffusivitySmoother.Logarithms(diffusivity.AsSpan(0, cloud.Count), sides);

        // Where η changes from each point to the next there are no sides, and a linear fit takes all neighbours.
        int[] pending = [.. Enumerable.Range(0, points.Count)];
        foreach (int degree in (int[])[2, 1])
        {
            var basis = new MonomialBasis(cloud.Dimension, degree);
            bool[] done = new bool[pending.Length];
            var stencils = new TargetStencils(cloud, workers, basis, Functional.Gradient(basis))
            {
                Sides = degree == 2 ? sides : null,
                AcceptsLinear = true,
            };
            stencils.Compute(
                pending.Length,
                target => new Target(cloud[points[pending[target]]], points[pending[target]]),
                (target, _, stencil) =>
                {
                    done[target] = !stencil.Points.IsEmpty;
                    fluxes[pending[target]] = Apply(stencil, points[pending[target]], cloud.Dimension, diffusivity, high, low);
                });
            pending = [.. pending.Where((_, target) => !done[target])];
        }
        return fluxes;
    }

    /// <summary>Differentiates <c>η_ij (u_j − u_i)</c>, which is smooth in <c>x_j</c> wherever the flux is.</summary>
    private static Point Apply(TargetStencil stencil, int i, int dimension, double[] diffusivity, double[] high, double[]? low)
    {
        Point flux = default;
        for (int k = 0; k < stencil.Points.Length; k++)
        {
            int j = stencil.Points[k];
            double drop = high[i] - high[j] + (low is null ? 0 : low[i] - low[j]);
            var gradient =
                new Point(stencil.Coefficients(0)[k], stencil.Coefficients(1)[k], dimension == 3 ? stencil.Coefficients(2)[k] : 0);
            flux += ControlVolumes.HarmonicMean(diffusivity[i], diffusivity[j]) * drop * gradient;
        }
        return flux;
    }
}
