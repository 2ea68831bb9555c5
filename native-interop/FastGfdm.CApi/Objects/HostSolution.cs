using FastGfdm.Mpi;

namespace FastGfdm.CApi;

internal sealed class HostSolution : HostObject
{
    public HostSolution(Solution solution)
        : this(solution.Report, solution.Notes, solution.Flows, solution.Probe)
    {
        Point[]? flux = null;
        Arrays["u"] = () => solution.U;
        Arrays["diffusivity"] = () => solution.Diffusivity;
        Arrays["cell_volumes"] = solution.CellVolumes;
        Offer("flux_", solution.Cloud.Dimension, () => flux ??= solution.Flux());
    }

    public HostSolution(DistributedSolution solution)
        : this(solution.Report, solution.Notes, solution.Flows, solution.Probe)
    {
        Point[]? flux = null;
        Arrays["u"] = () => solution.U;
        Offer("flux_", solution.Cloud.Dimension, () => flux ??= solution.Flux());
    }

    private HostSolution(
        SolveReport report, IReadOnlyList<string> notes, IReadOnlyDictionary<string, double> flows, Func<Point, double> probe)
        : base("a solution")
    {
        (Texts["notes"], Flows, Probe) = (notes, flows, probe);
        Offer(() => report);
    }

    public IReadOnlyDictionary<string, double> Flows { get; }

    public Func<Point, double> Probe { get; }
}
