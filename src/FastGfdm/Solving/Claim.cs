namespace FastGfdm.Solving;

/// <summary>One thread's use of a solver. Another is refused and not kept waiting, since their changes and solves would mix.</summary>
internal readonly ref struct Claim
{
    private readonly Lock _inUse;

    public Claim(Lock inUse) => _inUse = inUse.TryEnter()
        ? inUse
        : throw new InvalidOperationException("The solver is busy with a call from another thread; give each thread its own.");

    public void Dispose() => _inUse.Exit();
}
