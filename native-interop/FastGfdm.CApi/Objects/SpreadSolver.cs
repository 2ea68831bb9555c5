using FastGfdm.Mpi;

namespace FastGfdm.CApi;

/// <summary>A solver on many ranks. Changes are only noted, so they need not be collective; each solve starts afresh.</summary>
internal sealed class SpreadSolver(Equation equation, (DistributedCloud Cloud, Ranks Ranks) spread, SolverOptions options) : HostSolver
{
    private DistributedSolution? _solution;

    public override void Set(Coefficient coefficient, ReadOnlySpan<double> values, Field? function) =>
        (equation, _solution) = (equation.With(coefficient, new HostField([.. values], function)), null);

    public override void Set(int boundary, Datum datum, ReadOnlySpan<double> values, Field? function) =>
        (equation, _solution) = (equation.With(boundary, datum, new HostField([.. values], function)), null);

    public override void MovePoints(HostCloud cloud) =>
        (spread, _solution) = (cloud.Spread ?? throw new InvalidInputException("the solver is on ranks, but the new cloud is not"), null);

    public override unsafe void Solve(InitialGuess guess, int count, double* u) => spread.Ranks.Together(() =>
    {
        (CancellationToken cancellation, Report, _solution) = (Cancellation, null, null);
        Arguments.Choice(guess, "guess");
        Span<double> target = Arguments.Array(u, count, "u", spread.Cloud.Count);

        // The host's array has one value for each of its own points.
        _solution = spread.Cloud.Solve(WithGhosts().ToProblem(), options with { Cut = null }, cancellation);
        _solution.U.CopyTo(target);
        Report = _solution.Report;
    });

    public override HostSolution GetSolution() => new(_solution ?? throw NothingSolved());

    public override unsafe HostSolution GetSolutionWithError(int probes, double* positions) => spread.Ranks.Together(() =>
    {
        Point[] places = _solution is null ? throw NothingSolved() : Arguments.Positions(probes, positions, "positions");
        return new HostSolution(spread.Cloud.SolveWithError(WithGhosts().ToProblem(), places, options with { Cut = null }, Cancellation));
    });

    public override HostMatrix Assemble() => throw new InvalidInputException("the solver is on ranks, but this works in one process only");

    private Equation WithGhosts() => new(
        [.. equation.Coefficients.Select(WithGhosts)],
        [.. equation.Boundaries.Select(boundary => boundary with { Data = [.. boundary.Data.Select(WithGhosts)] })]);

    /// <summary>One rank's constant may be another's array, as on a rank with a single point, so all numbers are exchanged.</summary>
    private HostField WithGhosts(HostField field) => field.Function is not null ? field : new HostField(
        spread.Cloud.WithGhosts(field.IsArray ? field.Values : [.. Enumerable.Repeat(field.Values[0], spread.Cloud.Count)]));
}
