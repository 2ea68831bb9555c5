using FastGfdm.Clouds;
using FastGfdm.Schemes;

namespace FastGfdm.Solving;

/// <summary>What a user should know about a result that is no cause to refuse it. Every process of a partition must ask.</summary>
internal static class SolutionNotes
{
    public static IEnumerable<string> OnSolve(Discretization system, SolveReport report) =>
        system.Floating.Notes.Concat(OnMethod(system, report).Concat(OnInput(system)).Select(FormattableString.Invariant));

    /// <summary>Strong rows do not conserve flux. With no source and no reaction, the flows of all entries show by how much.</summary>
    public static IEnumerable<string> OnFlows(Discretization system, double[] flows)
    {
        // Where u is constant, the flows are only the solver's error.
        double unit = system.DiffusivityRange.Least * Math.Pow(system.Cloud.Cloud.Bounds.Size.Length, system.Cloud.Dimension - 2);
        double noise = 1e-4 * unit * system.DirichletScale(), largest = flows.Max(Math.Abs), miss = Math.Abs(flows.Sum()) / largest;
        bool isFree = system.Coefficients is { Source.IsAbsent: true, Reaction.IsAbsent: true };
        if (isFree && !system.Matrix.IsSymmetric && flows.Length > 1 && noise > 0 && largest > noise && miss > 0.01)
            yield return FormattableString.Invariant(
                $"the flows in and out differ by {100 * miss:F0}%; lower h, or use the voronoi scheme");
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
