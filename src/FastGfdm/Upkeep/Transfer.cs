using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Upkeep;

/// <summary>Where a new point gets its values: weights for the host's points on the side of its parent, the nearest in sight.</summary>
internal readonly record struct Inheritance(int Parent, int[] Donors, double[] Weights)
{
    /// <summary>The fit, held between the donors' values.</summary>
    public double Apply(ReadOnlySpan<double> values)
    {
        double own = values[Parent], change = 0, least = own, most = own;
        for (int k = 0; k < Donors.Length; k++)
        {
            double value = values[Donors[k]];
            (change, least, most) = (change + Weights[k] * (value - own), Math.Min(least, value), Math.Max(most, value));
        }
        return Math.Min(Math.Max(own + change, least), most);
    }
}

/// <summary>Finds the <see cref="Inheritance"/> of each new point of a draft. Only the host's points near them take part.</summary>
internal sealed class Transfer(Draft draft, Workers workers)
{
    /// <summary>The radius of a fit as a multiple of h. A hole has few points round it, and a jump takes away half of them.</summary>
    private const double FitRadius = 1.2;

    private readonly SortedCloud _donors = new(workers);
    private readonly List<int> _near = [];
    private int[] _sortedIndex = [];

    public Inheritance[] Plan(ReadOnlySpan<double> diffusivity)
    {
        var plan = new Inheritance[draft.Count - draft.HostCount];
        if (plan.Length == 0)
            return plan;

        HashSet<int> chosen = [];
        for (int k = 0; k < plan.Length; k++)
            plan[k] = new Inheritance(FindParent(draft[draft.HostCount + k], chosen), [], []);
        int[] hostNumbers = LoadDonors([.. chosen.Order()]);
        double[] sides = new double[hostNumbers.Length];
        for (int i = 0; !diffusivity.IsEmpty && i < sides.Length; i++)
            sides[i] = Math.Log(diffusivity[hostNumbers[i]]);

        var basis = new MonomialBasis(_donors.Dimension, 2);
        var stencils = new TargetStencils(_donors, workers, basis, Functional.Value) { Sides = sides, AcceptsLinear = true };
        Target TargetAt(int k) => new(draft[draft.HostCount + k].Position, _sortedIndex[plan[k].Parent]);
        stencils.Compute(plan.Length, TargetAt, (k, _, stencil) =>
        {
            // So few points cannot tell a jump from a slope.
            int[] points = [.. stencil.Points];
            if (points.Length >= basis.Size + 3 || Array.TrueForAll(points, i => sides[i] == sides[_sortedIndex[plan[k].Parent]]))
                plan[k] = new Inheritance(plan[k].Parent, Array.ConvertAll(points, i => hostNumbers[i]), [.. stencil.Coefficients(0)]);
        });
        return plan;
    }

    /// <summary>Also adds the points that the fit may want to <paramref name="chosen"/>.</summary>
    private int FindParent(Member orphan, HashSet<int> chosen)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        double Distance(int j) => (draft[j].Position - orphan.Position).LengthSquared;
        bool IsInSight(int j) => !draft.Domain.Separates(orphan.Position, draft[j].Position, 0);
        for (double radius = 1.3 * FitRadius * orphan.H; ; radius *= 2)
        {
            draft.Within(orphan.Position, radius, _near);
            _near.RemoveAll(j => j >= draft.HostCount || draft[j].Role == Role.Gone);
            _near.Sort((a, b) => Distance(a).CompareTo(Distance(b)));

            // Round a bend no point may be in sight.
            bool isLastTry = radius > 8 * orphan.H && _near.Count > 0;
            if (_near.FindIndex(IsInSight) is int place && (place >= 0 || isLastTry))
            {
                chosen.UnionWith(_near);
                return _near[Math.Max(place, 0)];
            }
        }
    }

    /// <summary>Returns the host's number of each sorted donor.</summary>
    private int[] LoadDonors(int[] chosen)
    {
        _donors.Load(draft.ToCloud(chosen, FitRadius));
        int[] hostNumbers = Array.ConvertAll(_donors.HostIndex[..chosen.Length], place => chosen[place]);
        Buffers.Reserve(ref _sortedIndex, draft.HostCount);
        for (int i = 0; i < hostNumbers.Length; i++)
            _sortedIndex[hostNumbers[i]] = i;
        return hostNumbers;
    }
}
