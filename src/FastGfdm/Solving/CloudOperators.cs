using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Solving;
using FastGfdm.Stencils;

namespace FastGfdm;

/// <summary>
/// The parts of the method on their own: derivatives, interpolation and cells, in the host's order of points. A stencil is the
/// paper's weighted least-squares one, exact for polynomials of its degree. It uses the points in sight within <c>h</c>, or within a
/// wider ball where those are too few. An instance is not safe for two threads at once.
/// </summary>
public sealed class CloudOperators
{
    private readonly Workers _workers;
    private readonly SortedCloud _cloud;

    /// <summary>Prepares a cloud for searching.</summary>
    /// <param name="cloud">The points.</param>
    /// <param name="threads">The threads to use; 0 for all processors.</param>
    public CloudOperators(PointCloud cloud, int threads = 0)
        : this(cloud, new Workers(threads))
    {
    }

    internal CloudOperators(PointCloud cloud, Workers workers)
    {
        ArgumentNullException.ThrowIfNull(cloud);
        (_workers, _cloud) = (workers, new SortedCloud(workers));
        _cloud.Load(cloud);
    }

    /// <summary>The matrix that maps values at the points to a partial derivative at the points.</summary>
    /// <param name="x">How often to differentiate by x.</param>
    /// <param name="y">How often to differentiate by y.</param>
    /// <param name="z">How often to differentiate by z.</param>
    /// <param name="degree">The degree of the fit, from 1 to 4, and at least the derivative's order.</param>
    /// <exception cref="InvalidInputException">The degree is out of range, or some point's neighbours determine no such fit.</exception>
    public CsrMatrix Derivative(int x = 0, int y = 0, int z = 0, int degree = 2)
    {
        MonomialBasis basis = Basis(degree, x + y + z);
        if (basis.IndexOf(x, y, z) < 0)
            throw InvalidInputException.Because($"a {_cloud.Dimension}D cloud has no derivative of the orders ({x}, {y}, {z})");
        return AtPoints(basis, Functional.Derivative(basis, x, y, z));
    }

    /// <summary>The matrix that maps values at the points to their Laplacian at the points.</summary>
    /// <param name="degree">The degree of the fit, from 2 to 4.</param>
    /// <exception cref="InvalidInputException">The degree is out of range, or some point's neighbours determine no such fit.</exception>
    public CsrMatrix Laplacian(int degree = 2)
    {
        MonomialBasis basis = Basis(degree, 2);
        return AtPoints(basis, Functional.Laplacian(basis));
    }

    /// <summary>The matrix that maps values at the points to their fit at other positions.</summary>
    /// <param name="targets">The positions: one for each row.</param>
    /// <param name="degree">The degree of the fit, from 1 to 4.</param>
    /// <exception cref="InvalidInputException">The degree is out of range, or some target's neighbours determine no such fit.</exception>
    public CsrMatrix Interpolation(ReadOnlySpan<Point> targets, int degree = 2)
    {
        Point[] positions = [.. targets];
        string Describe(int target) => FormattableString.Invariant($"target {target} at {positions[target]}");
        if (Array.FindIndex(positions, p => !p.IsFinite || (_cloud.Dimension == 2 && p.Z != 0)) is >= 0 and int bad)
            throw InvalidInputException.Because($"{Describe(bad)} is not a finite {_cloud.Dimension}D position");
        return Build(Basis(degree, 0), Functional.Value, positions.Length,
            target => new Target(positions[target], _cloud.Tree.Nearest(positions[target])), target => target, Describe);
    }

    /// <summary>Builds the Voronoi cell of every point, cut by the boundary.</summary>
    /// <param name="triangulator">Gives 2D cells as the dual of one Delaunay triangulation. By default each cell is built locally.</param>
    public CellGeometry Cells(ITriangulator? triangulator = null)
    {
        var cells = new ControlVolumes(_cloud, _workers, new Partition(), triangulator);
        cells.Reset();
        cells.EnsureAll();
        return new CellGeometry(_cloud, cells);
    }

    private MonomialBasis Basis(int degree, int order) => degree >= Math.Max(order, 1) && degree <= MonomialBasis.MaxDegree
        ? new MonomialBasis(_cloud.Dimension, degree)
        : throw InvalidInputException.Because(
            $"the degree is {degree}; it must be from 1 to {MonomialBasis.MaxDegree}, and at least the derivative's order, {order}");

    private CsrMatrix AtPoints(MonomialBasis basis, Functional functional) =>
        Build(basis, functional, _cloud.Count, i => new Target(_cloud[i], i), i => _cloud.HostIndex[i], _cloud.Describe);

    private CsrMatrix Build(MonomialBasis basis, Functional functional, int count, Func<int, Target> targetAt, Func<int, int> rowOf,
        Func<int, string> describe)
    {
        var builder = new CsrBuilder(_cloud, count, Workers.ChunkCount(count, TargetStencils.Grain));
        new TargetStencils(_cloud, _workers, basis, functional).Compute(count, targetAt, (target, chunk, stencil) =>
        {
            if (stencil.Points.IsEmpty)
                throw InvalidInputException.Because(
                    $"{describe(target)}: the points around it are too few or too flat for a fit of degree {basis.Degree}");
            for (int k = 0; k < stencil.Points.Length; k++)
                builder.Add(rowOf(target), stencil.Points[k], stencil.Coefficients(0)[k], chunk.Index);
        });
        return builder.Build();
    }
}
