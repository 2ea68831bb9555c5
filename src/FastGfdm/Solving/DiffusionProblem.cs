using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Fitting;
using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Laws;
using FastGfdm.Geometry.Materials;
using FastGfdm.Solving;
using FastGfdm.Terms;

namespace FastGfdm;

/// <summary>The equation <c>−∇·(η∇u) + c u = f</c> with its boundary conditions, and what a run in time adds to it.</summary>
/// <param name="domain">The shape in which to generate clouds. A cloud that the host brings has its own shape, and needs none here.</param>
public sealed partial class DiffusionProblem(Domain? domain = null)
{
    internal static readonly Field Zero = Expression.ConstantField(0);

    /// <summary>The shape in which clouds are generated.</summary>
    public Domain? Domain { get; } = domain;

    /// <summary>η, which must be positive. The default is 1.</summary>
    public Field Diffusivity { get; init => field = value ?? throw new ArgumentNullException(nameof(value)); } =
        Expression.ConstantField(1);

    /// <summary>f. The default is 0.</summary>
    public Field Source { get; init => field = value ?? throw new ArgumentNullException(nameof(value)); } = Zero;

    /// <summary>c, which must not be negative. The default is 0.</summary>
    public Field Reaction { get; init => field = value ?? throw new ArgumentNullException(nameof(value)); } = Zero;

    /// <summary>The heat capacity of a unit of volume, which must be positive. Only a run in time uses it. The default is 1.</summary>
    public Field Capacity { get; init => field = value ?? throw new ArgumentNullException(nameof(value)); } = Expression.ConstantField(1);

    /// <summary>The heat that a unit of volume takes up as it melts. Only a run in time uses it. The default is 0.</summary>
    public Field LatentHeat { get; init => field = value ?? throw new ArgumentNullException(nameof(value)); } = Zero;

    /// <summary>Where it melts. A latent heat needs it.</summary>
    public MeltingRange? Melting { get; init => field = value?.Checked("the problem"); }

    /// <summary>
    /// <c>u</c> at the start of a run in time, by default 0. For a steady problem with laws of <c>u</c> it is the first guess, by default
    /// the mean of the boundary's values.
    /// </summary>
    public Field? Initial { get; init; }

    /// <summary>The liquid share at the start, where <see cref="Initial"/> equals a sharp melting point. The default is 0.</summary>
    public Field? InitialLiquid { get; init; }

    /// <summary>Parts of the domain with coefficients of their own. A later one overrides an earlier one.</summary>
    public IReadOnlyList<Material> Materials { get; init => field = [.. value]; } = [];

    /// <summary>The boundary conditions. A later one overrides an earlier one, and the rest of the boundary is insulated.</summary>
    public IReadOnlyList<Boundary> Boundaries { get; init => field = [.. value]; } = [];

    /// <summary>Makes terms that are added to those of the equation above, for each solver.</summary>
    internal Func<ControlVolumes, ITerm[]> ExtraTerms { get; init; } = _ => [];

    /// <summary>Whether a coefficient or a boundary condition depends on <c>u</c>.</summary>
    internal bool IsNonlinear => Boundaries.Any(boundary => (boundary.LinksRead & LawInputs.U) != 0)
        || Materials.SelectMany(material => (Field?[])[material.Diffusivity, material.Source, material.Reaction])
            .Concat([Diffusivity, Source, Reaction]).Any(part => Law.Behind(part) is { OfState: true });

    /// <summary>Generates a cloud for this problem, fitted to its jumps and cut by its materials where the options say so.</summary>
    /// <remarks>On a cut cloud every scheme takes conservative rows. For one of the paper's schemes, name it in the options.</remarks>
    /// <param name="h">The interaction radius. Points are about <c>0.4 h</c> apart.</param>
    /// <param name="options">The scheme that the cloud is for, the threads and the progress.</param>
    /// <param name="cloudOptions">The kind of cloud, its seed and whether to fit it.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">
    /// The problem has no domain, or <paramref name="h"/> needs more memory than there is.
    /// </exception>
    public PointCloud CreateCloud(double h, SolverOptions? options = null, CloudOptions? cloudOptions = null,
        CancellationToken cancellation = default) =>
        CreateCloud(new Spacing(h, null), options, cloudOptions, cancellation);

    /// <inheritdoc cref="CreateCloud(double, SolverOptions?, CloudOptions?, CancellationToken)"/>
    public PointCloud CreateCloud(Field h, SolverOptions? options = null, CloudOptions? cloudOptions = null,
        CancellationToken cancellation = default) =>
        CreateCloud(new Spacing(0, h ?? throw new ArgumentNullException(nameof(h))), options, cloudOptions, cancellation);

    /// <summary>Generates a cloud and solves on it.</summary>
    /// <param name="h">The interaction radius. Points are about <c>0.4 h</c> apart.</param>
    /// <param name="options">The scheme and the linear solver.</param>
    /// <param name="cloudOptions">The kind of cloud, its seed and whether to fit it.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The problem is refused; the message says why and where.</exception>
    /// <exception cref="NotConvergedException">The linear solver did not converge.</exception>
    public Solution Solve(double h, SolverOptions? options = null, CloudOptions? cloudOptions = null,
        CancellationToken cancellation = default) =>
        Solve(new Spacing(h, null), options, cloudOptions, cancellation);

    /// <inheritdoc cref="Solve(double, SolverOptions?, CloudOptions?, CancellationToken)"/>
    public Solution Solve(Field h, SolverOptions? options = null, CloudOptions? cloudOptions = null,
        CancellationToken cancellation = default) =>
        Solve(new Spacing(0, h ?? throw new ArgumentNullException(nameof(h))), options, cloudOptions, cancellation);

    /// <summary>Solves on given points. To solve more than once, use a <see cref="DiffusionSolver"/>.</summary>
    /// <param name="cloud">The points, with their domain or their normals.</param>
    /// <param name="options">The scheme and the linear solver.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The problem is refused; the message says why and where.</exception>
    /// <exception cref="NotConvergedException">The linear solver did not converge.</exception>
    public Solution Solve(PointCloud cloud, SolverOptions? options = null, CancellationToken cancellation = default)
    {
        using var solver = new DiffusionSolver(this, cloud, options);
        solver.SolveInPlace(InitialGuess.Zero, cancellation);
        return solver.GetSolution(cancellation);
    }

    /// <summary>Ties the materials to a domain, if there is one, and indexes them over the box around the points.</summary>
    internal MaterialMap PlaceMaterials(Domain? domain, int dimension, Bounds extent) =>
        new(new Background(Diffusivity, Source, Reaction) { Capacity = Capacity, LatentHeat = LatentHeat, Melting = Melting },
            Materials, domain, dimension, domain?.Bounds ?? extent);

    /// <summary>Whether a generated cloud is to be fitted, and whether to be cut.</summary>
    internal static (bool Fits, bool Cuts) Treatment(SolverOptions? options, CloudOptions? cloudOptions)
    {
        bool canCut = options?.SchemeCanCut ?? true;
        bool fits = cloudOptions?.Fit ?? canCut;
        return (fits, options?.Cut ?? (fits && canCut));
    }

    internal PointCloud CreateCloud(Spacing h, SolverOptions? options, CloudOptions? cloudOptions, CancellationToken cancellation)
    {
        if (cloudOptions?.Accuracy is not null)
            return Solve(h, options, cloudOptions, cancellation).Cloud;
        PointCloud cloud = CreatePoints(h, options, cloudOptions, cancellation);
        cloudOptions?.CheckCount(cloud.Count);
        return cloud;
    }

    /// <summary>Given a window, it makes just the points in it or on its border, to the bit, and leaves cutting to the caller.</summary>
    internal PointCloud CreatePoints(
        Spacing h, SolverOptions? options, CloudOptions? cloudOptions, CancellationToken cancellation, Bounds? window = null)
    {
        Domain domain = RequireDomain();
        (options, cloudOptions) = ((options ?? new SolverOptions()).Validated(), (cloudOptions ?? new CloudOptions()).Validated());
        var workers = new Workers(options.Threads) { Cancellation = cancellation };
        using var clock = new StageClock(SolveStage.Cloud, options.Progress);

        Bounds box = window ?? domain.Bounds.Inflated(domain.Tolerance);
        GeneratedPoints points = CloudGenerator.Generate(domain, h, cloudOptions.Kind, cloudOptions.Seed, workers, box);
        int unfitted = 0;
        (bool fits, bool cuts) = Treatment(options, cloudOptions);
        if (fits)
        {
            MaterialMap materials = PlaceMaterials(domain, domain.Dimension, domain.Bounds);
            var medium = new Medium(domain, h, Law.PlacesOf(materials.Diffusivity), cuts ? materials.DescribedParts() : null)
            {
                NeedsExactFeet = options.Degree > 1,
            };
            (points, unfitted) = InterfaceFitter.Fit(points, medium, cloudOptions.Seed, workers, box);
        }
        PointCloud cloud = PointCloud.Adopt(domain, points, h, workers, unfitted);
        cloud.IgnoresInterfaces = !fits;
        if (cuts && window is null)
            cloud = CutCells(cloud, workers, new Partition())?.OwnPoints() ?? cloud;
        cloud.Elapsed = clock.Elapsed;
        return cloud;
    }

    private Solution Solve(Spacing h, SolverOptions? options, CloudOptions? cloudOptions, CancellationToken cancellation) =>
        cloudOptions?.Accuracy is null
            ? Solve(CreateCloud(h, options, cloudOptions, cancellation), options, cancellation)
            : SolveToAccuracy(null, options, cloudOptions, site => h.At(site.Position), cancellation);

    private Domain RequireDomain() =>
        Domain ?? throw new InvalidInputException("the problem has no domain to fill with points; give it one, or give it a cloud");
}
