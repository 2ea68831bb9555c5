using System.Numerics.Tensors;
using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Geometry;
using FastGfdm.Stencils;

namespace FastGfdm.Results;

/// <summary>What a <see cref="Solution"/> computes on demand. It sorts the cloud for itself, so it outlives the solver's buffers.</summary>
internal sealed class SolutionSampler
{
    private const int DerivativesInPlane = 5;

    /// <summary>The orders of the first and second derivatives. Those in the plane come first.</summary>
    private static readonly (int X, int Y, int Z)[] Derivatives =
        [(1, 0, 0), (0, 1, 0), (2, 0, 0), (0, 2, 0), (1, 1, 0), (0, 0, 1), (0, 0, 2), (0, 1, 1), (1, 0, 1)];

    private readonly Lock _lock = new();
    private readonly Workers _workers;
    private readonly SortedCloud _cloud;
    private readonly int[] _sortedIndex;
    private readonly PointValues _values;
    private readonly OneSidedFlux _flux;
    private readonly Field? _diffusivityField;
    private readonly int _ownedCount;
    private readonly Dictionary<int, (Point Gradient, SymmetricTensor Hessian)> _expansions = [];
    private ControlVolumes? _cells;
    private PieceLocator? _locator;
    private double[]? _volumes;
    private OneSidedStencils? _probeStencils, _expansionStencils;

    /// <summary>The values are in the host's order. Points from <paramref name="ownedCount"/> on get no cell.</summary>
    public SolutionSampler(PointCloud points, PointValues values, Field? diffusivityField, int ownedCount, Workers workers)
    {
        (_workers, _cloud, _diffusivityField, _ownedCount) =
            (workers, new SortedCloud(workers), diffusivityField, Math.Min(ownedCount, points.Count));
        _cloud.Load(points);
        _sortedIndex = Buffers.Allocate<int>(_cloud.Count);
        for (int i = 0; i < _cloud.Count; i++)
            _sortedIndex[_cloud.HostIndex[i]] = i;
        _values = values.FromHostOrder(_cloud, _sortedIndex);
        _flux = new OneSidedFlux(_cloud, workers, _values, () => _cells ??= NewCells());
    }

    /// <inheritdoc cref="ControlVolumes.KeepsLoosePoints"/>
    public bool KeepsLoosePoints { get; init; }

    private FittedField Fitted => new(_cloud, _values.U, _values.Low, _values.Diffusivity);

    public double Probe(Point position)
    {
        lock (_lock)
        {
            (int holder, Point? offset) = Locate(position);
            Point beside = _cloud.Cloud.IsCut ? BestConducting(position, holder).Position : position;
            if (beside != position)
                (holder, offset) = Locate(beside);
            if (offset is Point inPiece)
                return _values.Pieces[holder].Field.At(inPiece + (position - beside));
            if ((_cloud[holder] - position).Length <= 1e-9 * _cloud.H[holder] && !_cloud.Separates(position, holder))
                return _values.U[holder];

            int anchor = Anchor(position, holder);
            double value = _values.U[anchor];
            if (_values.Polynomials?.Covers(anchor) == true)
                return value + _values.Polynomials.Rise(anchor, position, Fitted);
            _probeStencils ??= new OneSidedStencils(_cloud, _workers, _flux.Sides, _ => [Functional.Value]);
            int[] thin = _probeStencils.Compute(
                1, _ => new Target(position, anchor), (_, stencil) => value += stencil.Apply(0, _values.U, value));
            return thin.Length == 0 ? value : Extrapolate(anchor, position);
        }
    }

    /// <summary>
    /// A quick value for pictures, from one quadratic for each cell, and the point of the volume that it comes from, in the host's
    /// order.
    /// </summary>
    public (int Point, double Value) Sketch(Point position)
    {
        lock (_lock)
        {
            (int holder, Point? offset) = Locate(position);
            if (offset is Point inPiece)
                return (_cloud.HostIndex[holder], _values.Pieces[holder].Field.At(inPiece));
            double diffusivity = _diffusivityField?.Invoke(new Site(position, _cloud.FieldIndex(holder))) ?? _values.Diffusivity[holder];
            int anchor = IsJump(position, diffusivity, holder) ? Anchor(position, holder) : holder;
            return (_cloud.HostIndex[anchor], Extrapolate(anchor, position));
        }
    }

    /// <summary>Whether two points, in the host's order, differ in their material or by a jump of a coefficient.</summary>
    public bool AreApart(int first, int second)
    {
        (int i, int j) = (_sortedIndex[first], _sortedIndex[second]);
        return _values.Materials?[i] != _values.Materials?[j] || _values.Region(i) != _values.Region(j)
            || IsJump(_cloud[i], _values.Diffusivity[i], j);
    }

    public Point[] Flux()
    {
        lock (_lock)
        {
            var fluxes = new Point[_cloud.Count];
            Point[] sorted = _values.Polynomials?.Gradients(Fitted, _workers) ?? new Point[_cloud.Count];
            for (int i = 0; i < _cloud.Count; i++)
                sorted[i] = -_values.Diffusivity[i] * sorted[i];
            int[] others = [.. Enumerable.Range(0, _cloud.Count).Where(i => _values.Polynomials?.Covers(i) != true)];
            foreach ((int point, Point flux) in others.Zip(_flux.At(others)))
                sorted[point] = flux;
            _cloud.ToHostOrder(sorted, fluxes);
            return fluxes;
        }
    }

    public double[] CellVolumes()
    {
        lock (_lock)
        {
            if (_volumes is not null)
                return _volumes;
            ControlVolumes cells = _cells ?? NewCells();
            cells.EnsureAll();
            double[] volumes = new double[_cloud.Count];
            _cloud.ToHostOrder(cells.Volumes, volumes);
            volumes.AsSpan(_ownedCount).Clear();
            return _volumes = volumes;
        }
    }

    public (double Error, double Size, double Max) ErrorNorms(Field exact)
    {
        lock (_lock)
        {
            double[] volumes = CellVolumes(), known = new double[_cloud.Count], errors = new double[_cloud.Count];
            _workers.For(_cloud.Count, SortedCloud.Grain, chunk =>
            {
                for (int i = chunk.Start; i < chunk.End; i++)
                {
                    int host = _cloud.HostIndex[i];
                    known[host] = exact(_cloud.SiteAt(i));
                    errors[host] = host < _ownedCount ? _values.U[i] - known[host] : 0;
                    if (!double.IsFinite(known[host]))
                        throw InvalidInputException.Because(
                            $"{_cloud.Describe(i)}: the exact solution is {known[host]}; it must be finite");
                }
            });
            return (Norm(errors, volumes), Norm(known, volumes), Math.Abs(TensorPrimitives.MaxMagnitude<double>(errors)));
        }
    }

    /// <summary>Scaled by the largest value, so that no square overflows or vanishes.</summary>
    private static double Norm(double[] values, double[] volumes)
    {
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(values)), sum = 0;
        for (int i = 0; largest > 0 && i < values.Length; i++)
            sum += volumes[i] * (values[i] / largest) * (values[i] / largest);
        return largest * Math.Sqrt(sum);
    }

    private ControlVolumes NewCells()
    {
        var cells = new ControlVolumes(_cloud, _workers, new Partition(_ownedCount)) { KeepsLoosePoints = KeepsLoosePoints };
        cells.Reset();
        return cells;
    }

    /// <summary>The point whose volume holds a position; for a piece also the step from its unknown.</summary>
    private (int Point, Point? Offset) Locate(Point position)
    {
        if (_cloud.Cloud.Cells is not CutTable table)
            return (_cloud.Tree.Nearest(position), null);
        (int node, Point? offset) = (_locator ??= new PieceLocator(table, _workers)).Locate(position);
        return (_sortedIndex[node], offset);
    }

    /// <summary>The value of the Taylor polynomial at a point.</summary>
    private double Extrapolate(int point, Point position)
    {
        if (!_expansions.TryGetValue(point, out (Point Gradient, SymmetricTensor Hessian) at))
            _expansions[point] = at = Expand(point);
        Point step = position - _cloud[point];
        return _values.U[point] + Point.Dot(at.Gradient + 0.5 * (at.Hessian * step), step);
    }

    /// <summary>In a thin material it is linear.</summary>
    private (Point Gradient, SymmetricTensor Hessian) Expand(int point)
    {
        double[] found = new double[Derivatives.Length];
        int count = _cloud.Dimension == 3 ? Derivatives.Length : DerivativesInPlane;
        _expansionStencils ??= new OneSidedStencils(_cloud, _workers, _flux.Sides, basis =>
        [
            .. Derivatives[..count].Select(order => order.X + order.Y + order.Z > basis.Degree
                ? new Functional(0, [])
                : Functional.Derivative(basis, order.X, order.Y, order.Z)),
        ]);
        int[] thin = _expansionStencils.Compute(1, _ => new Target(_cloud[point], point), (_, stencil) =>
        {
            for (int k = 0; k < count; k++)
                found[k] = stencil.Apply(k, _values.U, _values.U[point]);
        });
        if (thin.Length > 0)
            return (-_flux.At([point])[0] / _values.Diffusivity[point], default);
        var hessian = new SymmetricTensor(new Point(found[2], found[3], found[6]), new Point(found[7], found[8], found[4]));
        return (new Point(found[0], found[1], found[5]), hessian);
    }

    /// <summary>Whether η jumps between a position and a point. Halving the way shrinks any smooth change, but no jump.</summary>
    private bool IsJump(Point position, double diffusivity, int point)
    {
        const int Halvings = 12;
        static double Change(double from, double to) => from == to ? 0 : Math.Abs(Math.Log(from / to));

        (Point Position, double Value) near = (_cloud[point], _values.Diffusivity[point]), far = (position, diffusivity);
        for (int step = 0; Change(near.Value, far.Value) > MaterialSides.LeastJump; step++)
        {
            if (step == Halvings || _diffusivityField is null)
                return true;
            Point middle = 0.5 * (near.Position + far.Position);
            double value = _diffusivityField(new Site(middle, _cloud.FieldIndex(point)));
            (near, far) = Change(near.Value, value) > Change(value, far.Value) ? (near, (middle, value)) : ((middle, value), far);
        }
        return false;
    }

    /// <summary>The point in sight that has about the probe's own η: that of the cell which holds it, or else the nearest.</summary>
    private int Anchor(Point position, int holder)
    {
        List<int> near = [];
        _cloud.Tree.Within(position, (_cloud[holder] - position).Length + _cloud.H[holder], near);
        int[] inSight =
        [
            .. near.Where(j => !_cloud.Separates(position, j))
                .OrderBy(j => j == holder ? -1 : (_cloud[j] - position).LengthSquared)
                .DefaultIfEmpty(holder),
        ];
        double own = BestConducting(position, inSight[0]).Diffusivity;
        double Mismatch(int j) => Math.Abs(Math.Log(_values.Diffusivity[j] / own));
        double best = inSight.Min(Mismatch), worst = inSight.Max(Mismatch);
        return inSight.First(j => Mismatch(j) <= best + Math.Min(0.5 * (worst - best), 0.1));
    }

    /// <summary>On an interface either side will do, and <c>u</c> is flattest on the side of the larger η: a place there.</summary>
    private (Point Position, double Diffusivity) BestConducting(Point position, int nearest)
    {
        (Point Position, double Diffusivity) best = (position, 0);
        double least = double.PositiveInfinity, step = 1e-6 * _cloud.H[nearest];
        for (int corner = 0; _diffusivityField is not null && corner < 1 << _cloud.Dimension; corner++)
        {
            double Side(int axis) => axis < _cloud.Dimension ? (corner >> axis & 1) * 2 - 1 : 0;
            Point beside = position + step * new Point(Side(0), Side(1), Side(2));
            if (_cloud.Domain?.Contains(beside) == false)
                continue;
            double value = _diffusivityField(new Site(beside, _cloud.FieldIndex(nearest)));
            if (!double.IsFinite(value))
                continue;
            least = Math.Min(least, value);
            best = value > best.Diffusivity ? (beside, value) : best;
        }
        bool isOnInterface = Math.Log(best.Diffusivity / least) > MaterialSides.LeastJump;
        return (isOnInterface ? best.Position : position, best.Diffusivity > 0 ? best.Diffusivity : _values.Diffusivity[nearest]);
    }
}
