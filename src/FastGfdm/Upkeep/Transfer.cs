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
            change += Weights[k] * (value - own);
            least = Math.Min(least, value);
            most = Math.Max(most, value);
        }
        return Math.Min(Math.Max(own + change, least), most);
    }
}

/// <summary>Finds the <see cref="Inheritance"/> of each new point of a draft. Only the host's points near them take part.</summary>
internal sealed class Transfer(Draft draft, Workers workers)
{
    /// <summary>The radius of a fit as a multiple of h. A hole has few points round it, and a jump takes away half of them.</summary>
    private const double FitRadius = 1.2;

    /// <summary>Donors are gathered within this multiple of h, which holds the whole fit where h varies a little.</summary>
    private const double DonorRadius = 1.3 * FitRadius;

    /// <summary>Round a bend no point may be in sight. Beyond this multiple of h the nearest one is the parent all the same.</summary>
    private const double SightRadius = 8;

    /// <summary>With fewer points than this beyond its unknowns, a fit cannot tell a jump from a slope.</summary>
    private const int SparePoints = 3;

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

        var basis = new MonomialBasis(_donors.Dimension, degree: 2);
        var stencils = new TargetStencils(_donors, workers, basis, Functional.Value) { Sides = sides, AcceptsLinear = true };
        Target TargetAt(int k) => new(draft[draft.HostCount + k].Position, _sortedIndex[plan[k].Parent]);
        stencils.Compute(plan.Length, TargetAt, (k, _, stencil) =>
        {
            int[] points = [.. stencil.Points];
            int parent = plan[k].Parent;
            bool isOneMaterial = Array.TrueForAll(points, i => sides[i] == sides[_sortedIndex[parent]]);
            if (isOneMaterial || points.Length >= basis.Size + SparePoints)
                plan[k] = new Inheritance(parent, Array.ConvertAll(points, i => hostNumbers[i]), [.. stencil.Coefficients(0)]);
        });
        return plan;
    }

    /// <summary>Also adds the points that the fit may want to <paramref name="chosen"/>.</summary>
    private int FindParent(Member orphan, HashSet<int> chosen)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        double Distance(int j) => (draft[j].Position - orphan.Position).LengthSquared;
        bool IsInSight(int j) => !draft.Domain.Separates(orphan.Position, draft[j].Position, 0);
        for (double radius = DonorRadius * orphan.H; ; radius *= 2)
        {
            draft.Within(orphan.Position, radius, _near);
            _near.RemoveAll(j => j >= draft.HostCount || draft[j].Role == Role.Gone);
            _near.Sort((a, b) => Distance(a).CompareTo(Distance(b)));

            int place = _near.FindIndex(IsInSight);
            bool isLastTry = radius > SightRadius * orphan.H && _near.Count > 0;
            if (place >= 0 || isLastTry)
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
