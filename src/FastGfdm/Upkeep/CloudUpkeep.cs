using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Upkeep;

namespace FastGfdm;

/// <summary>
/// Keeps a moving cloud fit to solve on: no two points closer than <c>0.25 h</c>, no place farther than <c>0.45 h</c> from a point,
/// and points on every corner, edge and wall. An instance reuses its buffers, and is not safe for two threads at once.
/// </summary>
public sealed class CloudUpkeep
{
    /// <summary>Gaps along a curve stay below twice this, and a new point there is still more than r_min from the others.</summary>
    private const double CurveReach = 0.3;

    /// <summary>Less than r_max, so that no hole is left so close to a wall that its new point would crowd it.</summary>
    private const double SurfaceReach = 0.42;

    /// <summary>An h that would multiply the points by more than this is taken for a mistake.</summary>
    private const int LargestGrowth = 100;

    /// <summary>Counted in with the host's points, so that a handful may still grow into a small cloud.</summary>
    private const double SparePoints = 10;

    private readonly Spacing _h;
    private readonly Workers _workers;
    private readonly Draft _draft;
    private readonly HoleFiller<Simplex> _curves, _surfaces;
    private readonly HoleFiller<Brick> _interior;
    private readonly Transfer _transfer;
    private Outline? _outline;

    /// <summary>Prepares the upkeep of clouds with one interaction radius.</summary>
    /// <param name="h">The interaction radius.</param>
    /// <param name="threads">The threads to use; 0 for all processors. The result does not depend on it.</param>
    public CloudUpkeep(double h, int threads = 0)
        : this(new Spacing(h, null), threads)
    {
    }

    /// <summary>Prepares the upkeep of clouds whose interaction radius varies.</summary>
    /// <param name="h">The interaction radius at each position. Its slope must stay below 0.5.</param>
    /// <param name="threads">The threads to use; 0 for all processors. The result does not depend on it.</param>
    public CloudUpkeep(Field h, int threads = 0)
        : this(new Spacing(0, h ?? throw new ArgumentNullException(nameof(h))), threads)
    {
    }

    private CloudUpkeep(Spacing h, int threads)
    {
        (_h, _workers) = (h, new Workers(threads));
        _draft = new Draft(h, _workers);
        _curves = new(_draft, _workers, Role.Curve, CurveReach);
        _surfaces = new(_draft, _workers, Role.Surface, SurfaceReach);
        _interior = new(_draft, _workers, Role.Interior, Packing.MaxHole);
        _transfer = new Transfer(_draft, _workers);
    }

    /// <summary>
    /// Mends the host's moved points. A point within <c>h/8</c> of the boundary is moved onto it, and one farther outside is removed.
    /// Of two points that are too close, the one on the boundary or else the earlier one stays where it is. Holes get new points.
    /// </summary>
    /// <param name="domain">The shape as it is now; it may move too.</param>
    /// <param name="x">The first coordinates.</param>
    /// <param name="y">The second coordinates.</param>
    /// <param name="z">The third coordinates; empty in two dimensions.</param>
    /// <param name="diffusivity">η at each point, so that no field is interpolated across its jumps; empty if it has none.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">A number is out of range, or no point is left in the domain.</exception>
    public MendedCloud Mend(Domain domain, ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z = default,
        ReadOnlySpan<double> diffusivity = default, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(domain);
        PointCloud.RequireLength("y", y.Length, x.Length);
        if (domain.Dimension == 3)
            PointCloud.RequireLength("z", z.Length, x.Length);
        else if (!z.IsEmpty)
            throw new InvalidInputException("the domain is 2D, but the points have a z coordinate");
        CheckDiffusivity(diffusivity, x.Length);
        double wanted = CloudGenerator.EstimateCount(domain, _h, domain.Bounds);
        if (!(wanted <= LargestGrowth * (x.Length + SparePoints)))
            throw InvalidInputException.Because($"this h asks for about {wanted:G3} points, but there are {x.Length}; make h larger");

        _workers.Cancellation = cancellation;
        if (_outline?.Domain != domain)
            _outline = new Outline(domain);
        _draft.Load(_outline, x, y, z);
        ThinAndFill(_outline);
        int[] alive = [.. Enumerable.Range(0, _draft.Count).Where(number => _draft[number].Role != Role.Gone)];
        int kept = alive.Length - (_draft.Count - x.Length);
        if (kept == 0)
            throw new InvalidInputException("no point is left in the domain to take values from; move the points in shorter steps");
        Inheritance[] inheritances = _transfer.Plan(diffusivity);
        Gift[] gifts = new Handover(_draft).Plan(diffusivity, inheritances);
        return new MendedCloud(_draft.ToCloud(alive), x.Length, alive.AsSpan(0, kept), inheritances, gifts);
    }

    private static void CheckDiffusivity(ReadOnlySpan<double> diffusivity, int count)
    {
        if (!diffusivity.IsEmpty)
            PointCloud.RequireLength("diffusivity", diffusivity.Length, count);
        for (int i = 0; i < diffusivity.Length; i++)
        {
            if (!(diffusivity[i] > 0 && double.IsFinite(diffusivity[i])))
                throw InvalidInputException.Because($"point {i}: diffusivity is {diffusivity[i]}; it must be positive and finite");
        }
    }

    /// <summary>Role by role, since a new point may push out those of later roles.</summary>
    private void ThinAndFill(Outline outline)
    {
        _draft.OccupyCorners();
        _draft.Thin(Role.Curve);
        _curves.Fill(outline.Curves);
        _draft.Thin(Role.Surface);
        _surfaces.Fill(outline.Surfaces);
        _draft.Thin(Role.Interior);
        _interior.Fill([new Brick(outline.Domain.Bounds.Centre, 0.5 * outline.Domain.Bounds.Size)]);
    }
}
