using FastGfdm.Clouds;
using static System.FormattableString;

namespace FastGfdm.Terms;

/// <summary>The <c>u</c> and the time at which the terms evaluate their laws. A driver sets them before each assembly.</summary>
internal sealed class Moment(bool isTransient)
{
    private readonly Lock _lock = new();
    private int _faultyPoint;

    public bool IsTransient => isTransient;

    public double Time { get; set; }

    /// <summary>In sorted order, at Dirichlet points and ghosts too.</summary>
    public double[] U { get; set; } = [];

    /// <summary>
    /// Why a law of <c>u</c> was out of range. A trial <c>u</c> may be to blame, so the driver decides whether to throw it.
    /// </summary>
    public InvalidInputException? Fault { get; private set; }

    /// <summary>Whether that law overflowed, which is what a runaway does.</summary>
    public bool FaultIsOverflow { get; private set; }

    /// <summary>The time as the end of a clause; empty in a steady problem.</summary>
    public string When => isTransient ? Invariant($" at t = {Time:G7}") : "";

    public void ClearFault() => Fault = null;

    /// <summary>Keeps the fault of the first point, so that the message does not depend on the threads.</summary>
    public void Blame(SortedCloud cloud, int point, string what, double value, double u, string requirement)
    {
        lock (_lock)
        {
            if (Fault is not null && _faultyPoint <= point)
                return;
            (_faultyPoint, FaultIsOverflow) = (point, double.IsInfinity(value));
            Fault = InvalidInputException.Because(
                $"{cloud.Describe(point)}: {what} is {value:G7} for u = {u:G7}{When}; it must be {requirement}");
        }
    }
}
