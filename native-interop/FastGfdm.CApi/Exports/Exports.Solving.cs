using System.Runtime.InteropServices;
using static FastGfdm.CApi.Arguments;

namespace FastGfdm.CApi;

// Problems, solvers and solutions.
internal static unsafe partial class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_problem_create")]
    public static Status CreateProblem(nint* problem) => Border.Create(problem, () => new HostProblem());

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_problem_add_boundary")]
    public static Status AddBoundary(nint problem, Condition kind, byte* on, byte* name, int* boundary) => Border.Run(() =>
    {
        string[] parts = OptionalText(on)?.Split(',', StringSplitOptions.TrimEntries) ?? [];
        int number = ProblemOf(problem).Add(new HostBoundary(Choice(kind, "kind"), parts, OptionalText(name)));
        if (boundary is not null)
            *boundary = number;
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_set_values")]
    public static Status SetValues(nint target, Coefficient coefficient, int count, double* values) =>
        Edit(target, equation => equation.Set(Choice(coefficient, "coefficient"), Array(values, count, "values"), null));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_set_function")]
    public static Status SetFunction(
        nint target, Coefficient coefficient, delegate* unmanaged<double*, double*, int, nint, double> function, nint data) =>
        Edit(target, equation => equation.Set(Choice(coefficient, "coefficient"), [], HostField.Calling(function, data)));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_set_boundary_values")]
    public static Status SetBoundaryValues(nint target, int boundary, Datum datum, int count, double* values) =>
        Edit(target, equation => equation.Set(boundary, Choice(datum, "datum"), Array(values, count, "values"), null));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_set_boundary_function")]
    public static Status SetBoundaryFunction(
        nint target, int boundary, Datum datum, delegate* unmanaged<double*, double*, int, nint, double> function, nint data) =>
        Edit(target, equation => equation.Set(boundary, Choice(datum, "datum"), [], HostField.Calling(function, data)));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_create")]
    public static Status CreateSolver(nint problem, nint cloud, nint options, nint* solver) => Border.Create(solver, () =>
    {
        (Equation equation, HostCloud points) = (ProblemOf(problem).Equation, CloudOf(cloud));
        Settings settings = HostOptions.OrDefault(options).Settings;
        if (!points.IsForAccuracy)
            settings.RefuseAccuracy();
        SolverOptions chosen = settings.Solver;
        return points.Spread is { } spread ? new SpreadSolver(equation, spread, chosen) : new LocalSolver(equation, points.Whole, chosen);
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_move_points")]
    public static Status MovePoints(nint solver, nint cloud) => Border.Run(() =>
    {
        using HostSolver.Use use = Claim(solver, out HostSolver target);
        target.MovePoints(CloudOf(cloud));
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_solve")]
    public static Status Solve(nint solver, InitialGuess guess, int count, double* u) => Border.Run(() =>
    {
        using HostSolver.Use use = Claim(solver, out HostSolver target);
        target.Solve(guess, count, u);
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_solution")]
    public static Status GetSolution(nint solver, nint* solution) => Border.Create(solution, () =>
    {
        using HostSolver.Use use = Claim(solver, out HostSolver target);
        return target.GetSolution();
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_solution_with_error")]
    public static Status GetSolutionWithError(nint solver, int probes, double* positions, nint* solution) => Border.Create(solution, () =>
    {
        using HostSolver.Use use = Claim(solver, out HostSolver target);
        return target.GetSolutionWithError(probes, positions);
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_assemble")]
    public static Status Assemble(nint solver, nint* matrix) => Border.Create(matrix, () =>
    {
        using HostSolver.Use use = Claim(solver, out HostSolver target);
        return target.Assemble();
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solution_probe")]
    public static Status Probe(nint solution, double* position, double* value) => Border.Run(() =>
    {
        ReadOnlySpan<double> at = Array(position, 3, "position");
        Output(value, "value") = SolutionOf(solution).Probe(new Point(at[0], at[1], at[2]));
    });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solution_flow")]
    public static Status Flow(nint solution, byte* name, double* flow) =>
        Border.Run(() => Output(flow, "flow") = Named(SolutionOf(solution).Flows, Text(name, "name"), "no boundary has the name"));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solution_flow_error")]
    public static Status FlowError(nint solution, byte* name, double* error) =>
        Border.Run(() => Output(error, "error") = Named(SolutionOf(solution).Error.Flows, Text(name, "name"), "no boundary has the name"));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solution_radii")]
    public static Status Radii(nint solution, double accuracy, int count, double* h) => Border.Run(() =>
    {
        double[] radii = SolutionOf(solution).Error.RadiiFor(accuracy);
        radii.CopyTo(Array(h, count, "h", radii.Length));
    });

    private static HostProblem ProblemOf(nint handle) => Handles.Get<HostProblem>(handle, "a problem");

    private static HostSolution SolutionOf(nint handle) => Handles.Get<HostSolution>(handle, "a solution");

    private static HostSolver.Use Claim(nint handle, out HostSolver solver) =>
        (solver = Handles.Get<HostSolver>(handle, "a solver")).Claim();

    private static Status Edit(nint target, Action<IEquation> edit) => Border.Run(() =>
    {
        IEquation equation = Handles.Get<IEquation>(target, "a problem or a solver");
        using HostSolver.Use? use = (equation as HostSolver)?.Claim();
        edit(equation);
    });
}
