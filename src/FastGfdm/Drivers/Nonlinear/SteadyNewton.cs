using FastGfdm.Cells;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers.Nonlinear;

/// <summary>Finds the steady state of a nonlinear equation, or says that it has found none. Collective.</summary>
internal sealed class SteadyNewton(StateEquation state, WallContacts contacts, NewtonDriver newton)
{
    /// <summary>Close to a runaway the iteration needs some dozens of steps, and on a cut cloud as many again.</summary>
    private const int MostSteps = 200;

    /// <summary>Radiation has no slope at 0 K, so a radiating wall counts as at least this warm.</summary>
    private const double RoomKelvin = 300;

    private const double RoughTolerance = 1e-4;

    private double[] _low = [], _first = [];

    /// <summary>The mean of the values that the walls hold <c>u</c> to, or pull it towards; zero if there are none.</summary>
    public double PlainStart()
    {
        ControlVolumes cells = state.Cells;
        state.Conditions.Resolve(cells);
        cells.EnsureAll();
        Span<double> sums = stackalloc double[2];
        foreach (ref readonly BoundaryFace face in cells.WallFaces)
        {
            BoundarySite at = contacts.ConditionOn(face);
            if (at.Entry >= 0 && Target(state.Conditions.Entries[at.Entry], at.Site) is double value && double.IsFinite(value))
                (sums[0], sums[1]) = (sums[0] + face.Area * value, sums[1] + face.Area);
        }
        cells.Partition.Sum(sums);
        return sums[1] > 0 ? sums[0] / sums[1] : 0;
    }

    /// <summary>Turns the guess in <paramref name="u"/> into the solution.</summary>
    public LinearResult Solve(double[] u, double tolerance, int maxIterations)
    {
        int length = state.Cells.Cloud.PaddedCount;
        var guess = new State(u, Buffers.Reserve(ref _low, length));
        u.AsSpan(state.Cells.Cloud.Count..length).Clear();
        state.MoveTo(0, guess);
        u.AsSpan(0, length).CopyTo(Buffers.Reserve(ref _first, length));

        var goal = new NewtonGoal(tolerance, MostSteps, maxIterations);
        LinearResult result = Attempt(guess, goal, transforms: true);
        if (!result.Converged && state.Terms.Coefficients.Diffusivity.DependsOnU && newton.Steps > 0)
        {
            LinearResult second = Attempt(guess, goal, transforms: false);
            result = second with { Iterations = result.Iterations + second.Iterations };
        }
        if (newton.WasBlocked)
            state.ThrowFault(newton.Fault);
        if (result.Converged)
            state.RefuseNegativeKelvin();
        return result;
    }

    private static double? Target(Boundary entry, Site site) => entry switch
    {
        { Kind: BoundaryKind.Dirichlet or BoundaryKind.Robin } => Law.At(entry.Value, site, 0, 0),
        { Radiating: var (_, ambient) } => Math.Max(RoomKelvin, Law.At(ambient, site, RoomKelvin, 0)),
        _ => null,
    };

    private LinearResult Attempt(in State u, in NewtonGoal goal, bool transforms)
    {
        _first.AsSpan(0, state.Cells.Cloud.PaddedCount).CopyTo(u.High);
        Array.Clear(u.Low);
        newton.Jacobian.Transforms = transforms;
        if (!state.TryAssemble(u) || !state.Equation.HasDeferredPart)
            return newton.Solve(u, goal);

        // Corrections to the fluxes assume a smooth u, which a first guess is not. They have the last word all the same.
        LinearResult rough = newton.Solve(u, goal with { Tolerance = RoughTolerance, IsRough = true });
        if (!rough.Converged)
        {
            _first.AsSpan(0, state.Cells.Cloud.PaddedCount).CopyTo(u.High);
            Array.Clear(u.Low);
        }
        LinearResult result = newton.Solve(u, goal);
        return result with { Iterations = rough.Iterations + result.Iterations };
    }
}
