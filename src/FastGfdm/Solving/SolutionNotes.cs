using System.Numerics.Tensors;
using FastGfdm.Clouds;
using FastGfdm.Schemes;

namespace FastGfdm.Solving;

/// <summary>What a user should know about a result that is no cause to refuse it. Every process of a partition must ask.</summary>
internal static class SolutionNotes
{
    public static IEnumerable<string> OnSolve(Discretization system, SolveReport report) =>
    [
        .. system.Cloud.Domain?.Notes ?? [],
        .. system.Floating.Notes,
        .. OnMethod(system, report).Concat(OnInput(system)).Select(FormattableString.Invariant),
    ];

    /// <summary>Strong rows do not conserve flux. The flows of all entries, once they are measured, show by how much.</summary>
    public static IEnumerable<string> OnFlows(Discretization system, double[] u, double[] flows)
    {
        if (system.Matrix.IsSymmetric || system.Cloud.Domain is not Domain domain)
            yield break;

        // Where u is constant, the flows are only the solver's error.
        double size = system.Partition.Max(Math.Abs(TensorPrimitives.MaxMagnitude<double>(u)));
        double noise = 1e-4 * size * system.DiffusivityRange.Least * Math.Pow(domain.Bounds.Size.Length, domain.Dimension - 2);
        (double net, double gross) = Production(system, domain, u);
        double largest = Math.Max(flows.Max(Math.Abs), gross), miss = Math.Abs(flows.Sum() + net) / largest;
        if (largest > noise && miss > 0.02 && (flows.Length > 1 || gross > 0))
            yield return FormattableString.Invariant($"the flows are {100 * miss:F0}% out of balance; lower h, or use the voronoi scheme");
    }

    /// <summary>The integrals of <c>f − c u</c> and of its size. Strong rows share the volume that the cells leave.</summary>
    private static (double Net, double Gross) Production(Discretization system, Domain domain, double[] u)
    {
        (Partition all, Coefficients coefficients) = (system.Partition, system.Coefficients);
        Span<(double Volume, double Net, double Gross)> sums = [default, default];
        for (int i = 0; i < system.Cloud.Count; i++)
        {
            if (!all.Owns(system.Cloud, i))
                continue;
            bool isStrong = system.Kinds[i] == RowKind.Strong;
            double volume = isStrong ? system.Volumes[i] : system.Cells.Volumes[i];
            double production = volume * (coefficients.Source[i] - coefficients.Reaction[i] * u[i]);
            ref var sum = ref sums[isStrong ? 1 : 0];
            sum = (sum.Volume + volume, sum.Net + production, sum.Gross + Math.Abs(production));
        }
        double scale = (domain.Measure - all.Sum(sums[0].Volume)) / all.Sum(sums[1].Volume);
        scale = double.IsFinite(scale) ? scale : 0;
        return (all.Sum(sums[0].Net + scale * sums[1].Net), all.Sum(sums[0].Gross + scale * sums[1].Gross));
    }

    private static IEnumerable<FormattableString> OnMethod(Discretization system, SolveReport report)
    {
        if (report.HarmonicFallbacks > 0)
            yield return $"the interpolated diffusivity was not positive at {report.HarmonicFallbacks} faces, which took the harmonic mean";
        if (system.Settings.Scheme == Scheme.Strong && report.ConservativeRows > 0 && !system.Floating.Any)
            yield return $"{report.ConservativeRows} points lack the neighbours for a strong row, and took the conservative row";
        if (report.MendingIterations > 0)
            yield return $"the chosen solver fell short of the tolerance; the built-in multigrid did {report.MendingIterations} iterations";
    }

    private static IEnumerable<FormattableString> OnInput(Discretization system)
    {
        (SortedCloud cloud, Partition all) = (system.Cloud, system.Partition);
        double held = all.Sum(system.Conditions.DirichletPoints.Count) / all.Sum(cloud.Count);
        if (held > 0.8 && !system.Coefficients.Source.IsAbsent)
            yield return $"{100 * held:F0}% of the points are Dirichlet points, so the source has little to act on; lower h";

        int wide = cloud.Cloud.IsGenerated ? -1 : FirstWideCell(system);
        if (wide >= 0)
            yield return $"the cell of {cloud.Describe(wide)} is far wider than its h; the points may not fill the domain";

        bool[] used = new bool[system.Conditions.Entries.Length];
        foreach (BoundarySite site in system.Terms.Sites)
            used[site.Entry] = true;
        foreach ((int place, Boundary entry) in system.Conditions.Entries.Index())
        {
            if (!all.Any(used[place]))
                yield return $"{entry.Describe(place)} acts on no point: another boundary overrides it, or it is too narrow for this h";
        }
    }

    private static int FirstWideCell(Discretization system)
    {
        for (int i = 0; i < system.Cloud.Count; i++)
        {
            if (system.Kinds[i] == RowKind.Conservative && system.Volumes[i] > Math.Pow(system.Cloud.H[i], system.Cloud.Dimension))
                return i;
        }
        return -1;
    }
}
