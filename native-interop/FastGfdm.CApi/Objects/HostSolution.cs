using FastGfdm.Mpi;

namespace FastGfdm.CApi;

internal sealed class HostSolution : HostObject
{
    private readonly DiscretizationError? _error;

    public HostSolution(Solution solution)
        : this(solution.Report, solution.Notes, solution.Flows, solution.Probe, solution.Error)
    {
        Point[]? flux = null;
        Arrays["u"] = () => solution.U;
        Arrays["diffusivity"] = () => solution.Diffusivity;
        Arrays["liquid"] = () => solution.Liquid.IsEmpty ? new double[solution.U.Length] : solution.Liquid;
        Numbers["melted"] = () => solution.Melted;
        Arrays["cell_volumes"] = solution.CellVolumes;
        Arrays["flawed"] = () =>
        {
            double[] marks = new double[solution.U.Length];
            foreach (int point in solution.FlawedPoints)
                marks[point] = 1;
            return marks;
        };
        Offer("flux_", solution.Cloud.Dimension, () => flux ??= solution.Flux());
    }

    public HostSolution(DistributedSolution solution)
        : this(solution.Report, solution.Notes, solution.Flows, solution.Probe, solution.Error)
    {
        Point[]? flux = null;
        Arrays["u"] = () => solution.U;
        Arrays["liquid"] = () => solution.Liquid.IsEmpty ? new double[solution.U.Length] : solution.Liquid;
        Numbers["melted"] = () => solution.Melted;
        Offer("flux_", solution.Cloud.Dimension, () => flux ??= solution.Flux());
    }

    private HostSolution(SolveReport report, IReadOnlyList<string> notes, IReadOnlyDictionary<string, double> flows,
        Func<Point, double> probe, DiscretizationError? error)
        : base("a solution")
    {
        (Flows, Probe, _error) = (flows, probe, error);
        Texts["notes"] = [.. notes, .. error?.Notes ?? []];
        Offer(() => report);
        if (error is null)
            return;
        Numbers["discretization_error"] = () => error.Largest;
        Numbers["value_error"] = () => error.Values;
        Numbers["seconds.estimate"] = () => report.Times.Estimate.TotalSeconds;
        Arrays["error_share"] = () => error.Shares;
        Arrays["probe_errors"] = () => error.Probes.ToArray();
    }

    public IReadOnlyDictionary<string, double> Flows { get; }

    public Func<Point, double> Probe { get; }

    public DiscretizationError Error =>
        _error ?? throw new InvalidInputException("the solution has no estimate; it must come from fastgfdm_solver_solution_with_error");
}
