using System.Runtime.InteropServices;
using static FastGfdm.CApi.Arguments;

namespace FastGfdm.CApi;

// Laws of u and t, and solvers in time.
internal static unsafe partial class Exports
{
    internal enum Reading
    {
        U = 1,
        Time = 2,
        Both = 3,
    }

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_set_law")]
    public static Status SetLaw(
        nint target, Coefficient coefficient, Reading of, delegate* unmanaged<double*, double*, int, double, double, nint, double> law,
        nint data) =>
        Edit(target, equation => equation.Set(Choice(coefficient, "coefficient"), [], LawOf(of, law, data)));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_set_boundary_law")]
    public static Status SetBoundaryLaw(
        nint target, int boundary, Datum datum, Reading of, delegate* unmanaged<double*, double*, int, double, double, nint, double> law,
        nint data) =>
        Edit(target, equation => equation.Set(boundary, Choice(datum, "datum"), [], LawOf(of, law, data)));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_set_table")]
    public static Status SetTable(nint target, Coefficient coefficient, Reading of, int rows, double* arguments, double* values) =>
        Edit(target, equation => equation.Set(Choice(coefficient, "coefficient"), [], TableOf(of, rows, arguments, values)));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_set_boundary_table")]
    public static Status SetBoundaryTable(
        nint target, int boundary, Datum datum, Reading of, int rows, double* arguments, double* values) =>
        Edit(target, equation => equation.Set(boundary, Choice(datum, "datum"), [], TableOf(of, rows, arguments, values)));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_problem_set_melting")]
    public static Status SetMelting(nint problem, double solidus, double liquidus) =>
        Border.Run(() => ProblemOf(problem).SetMelting(new MeltingRange(solidus, liquidus).Checked("the problem")));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_create_in_time")]
    public static Status CreateRun(nint problem, nint cloud, nint options, double start, double accuracy, nint* solver) =>
        Border.Create(solver, () =>
        {
            Settings settings = HostOptions.OrDefault(options).Settings;
            if (settings.Cloud.Accuracy is not null)
                throw new InvalidInputException("cloud.accuracy serves a steady problem only; leave it unset for a solver in time");
            var time = new TimeOptions { Start = start, Accuracy = accuracy };
            return new RunSolver(ProblemOf(problem).Equation, CloudOf(cloud), time, settings.Solver);
        });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_set_state")]
    public static Status SetState(nint solver, int count, double* u, double* liquid) =>
        InTime(solver, run => run.SetState(count, u, liquid));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_advance")]
    public static Status Advance(nint solver, double time) => InTime(solver, run => run.AdvanceTo(time));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_step")]
    public static Status Step(nint solver, double size) => InTime(solver, run => run.Step(size));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_solver_undo")]
    public static Status Undo(nint solver) => InTime(solver, run => run.Undo());

    private static Status InTime(nint solver, Action<RunSolver> call) => Border.Run(() =>
    {
        using HostSolver.Use use = Claim(solver, out HostSolver target);
        call(target as RunSolver ?? throw new InvalidInputException("the solver is steady; make one with fastgfdm_solver_create_in_time"));
    });

    private static Field LawOf(Reading of, delegate* unmanaged<double*, double*, int, double, double, nint, double> law, nint data)
    {
        if (law is null)
            throw IsNull("the law");
        double At(Site site, double u, double t)
        {
            double* place = stackalloc double[] { site.X, site.Y, site.Z, site.Normal.X, site.Normal.Y, site.Normal.Z };
            return law(place, place + 3, site.Index, u, t, data);
        }
        return Choice(of, "of") == Reading.Time ? Law.OfTime((site, t) => At(site, 0, t)) : Law.Of(At);
    }

    private static Field TableOf(Reading of, int rows, double* arguments, double* values)
    {
        var table = new LookupTable(Array(arguments, rows, "arguments"), Array(values, rows, "values"));
        return Choice(of, "of") switch
        {
            Reading.U => Law.OfU(table),
            Reading.Time => Law.OfTime(table),
            _ => throw new InvalidInputException("a table is of u or of the time, not of both"),
        };
    }
}
