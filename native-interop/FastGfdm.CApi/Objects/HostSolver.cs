namespace FastGfdm.CApi;

/// <summary>A solver. Every call holds <see cref="Claim"/>, so a second thread or a callback gets a status and not a race.</summary>
internal abstract class HostSolver : Cancellable, IEquation
{
    private int _claimed;

    protected HostSolver()
        : base("a solver") => Offer(() =>
    {
        using (Claim())
            return Report ?? throw NothingSolved();
    });

    /// <summary>That of the last solve, unless it failed.</summary>
    protected SolveReport? Report { get; set; }

    public Use Claim() => Interlocked.Exchange(ref _claimed, 1) == 0
        ? new Use(this)
        : throw new StatusException(Status.InvalidState, "the solver is busy with another call; only fastgfdm_cancel may overlap one");

    /// <summary>The claim is never given back, which keeps out a call that has already looked up the handle.</summary>
    public override void Free() => _ = Claim();

    public abstract void Set(Coefficient coefficient, ReadOnlySpan<double> values, Field? function);

    public abstract void Set(int boundary, Datum datum, ReadOnlySpan<double> values, Field? function);

    public abstract void MovePoints(HostCloud cloud);

    /// <summary>Takes the arguments unchecked, since on ranks even their refusal is collective.</summary>
    public abstract unsafe void Solve(InitialGuess guess, int count, double* u);

    public abstract HostSolution GetSolution();

    /// <inheritdoc cref="Solve"/>
    public abstract unsafe HostSolution GetSolutionWithError(int probes, double* positions);

    public abstract HostMatrix Assemble();

    protected static StatusException NothingSolved() =>
        new(Status.InvalidState, "nothing has been solved since the last change; call fastgfdm_solver_solve first");

    public readonly struct Use(HostSolver solver) : IDisposable
    {
        public void Dispose() => Volatile.Write(ref solver._claimed, 0);
    }
}
