using System.Numerics.Tensors;
using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;
using FastGfdm.Terms;

namespace FastGfdm.Results;

/// <summary>What a <see cref="Solution"/> computes on demand. It sorts the cloud for itself, so it outlives the solver's buffers.</summary>
internal sealed class SolutionSampler
{
    private readonly Lock _lock = new();
    private readonly Workers _workers;
    private readonly SortedCloud _cloud;
    private readonly double[] _u, _diffusivity;
    private readonly double[]? _low;
    private readonly Field? _diffusivityField;
    private readonly int _ownedCount;
    private readonly Dictionary<int, LocalField> _pieces;
    private PieceLocator? _locator;
    private double[]? _volumes;
    private TargetStencils[]? _probeStencils;

    /// <summary>The arrays are in the host's order. Points from <paramref name="ownedCount"/> on get no cell.</summary>
    public SolutionSampler(PointCloud points, double[] u, double[]? low, double[] diffusivity, Field? diffusivityField, int ownedCount,
        Workers workers, Dictionary<int, LocalField> pieces)
    {
        _pieces = pieces;
        (_workers, _cloud, _diffusivityField, _ownedCount) =
            (workers, new SortedCloud(workers), diffusivityField, Math.Min(ownedCount, points.Count));
        _cloud.Load(points);
        (_u, _diffusivity, _low) = (Sorted(u), Sorted(diffusivity), low is null ? null : Sorted(low));
    }

    public double Probe(Point position)
    {
        lock (_lock)
        {
            if (_cloud.Cloud.Cells is CutTable table && (_locator ??= new(table, _workers)).Locate(position) is (int node, Point offset))
                return _pieces[node].At(offset);
            int nearest = _cloud.Tree.Nearest(position);
            if ((_cloud[nearest] - position).Length <= 1e-9 * _cloud.H[nearest] && !_cloud.Separates(position, nearest))
                return _u[nearest];

            int anchor = Anchor(position, nearest);
            double? value = null;
            foreach (TargetStencils stencils in _probeStencils ??= ProbeStencils())
            {
                stencils.Compute(value is null ? 1 : 0, _ => new Target(position, anchor), (_, _, stencil) =>
                    value = stencil.Points.IsEmpty ? null : _u[anchor] + stencil.Apply(0, _u, _u[anchor]));
            }
            return value ?? _u[anchor];
        }
    }

    public Point[] Flux()
    {
        lock (_lock)
        {
            var fluxes = new Point[_cloud.Count];
            _cloud.ToHostOrder(OneSidedFlux.At(_cloud, _workers, [.. Enumerable.Range(0, _cloud.Count)], _diffusivity, _u, _low), fluxes);
            return fluxes;
        }
    }

    public double[] CellVolumes()
    {
        lock (_lock)
        {
            if (_volumes is not null)
                return _volumes;
            var cells = new ControlVolumes(_cloud, _workers, new Partition(_ownedCount));
            cells.Reset();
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
                    errors[host] = host < _ownedCount ? _u[i] - known[host] : 0;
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

    private double[] Sorted(double[] host)
    {
        double[] sorted = Buffers.Allocate<double>(_cloud.PaddedCount);
        _cloud.FromHostOrder(host, sorted);
        return sorted;
    }

    /// <summary>A one-sided quadratic; failing that, where η has no sides, a plane through all neighbours.</summary>
    private TargetStencils[] ProbeStencils()
    {
        double[] sides = Buffers.Allocate<double>(_cloud.Count);
        DiffusivitySmoother.Logarithms(_diffusivity.AsSpan(0, _cloud.Count), sides);
        return
        [
            new(_cloud, _workers, new MonomialBasis(_cloud.Dimension, 2), Functional.Value) { Sides = sides, AcceptsLinear = true },
            new(_cloud, _workers, new MonomialBasis(_cloud.Dimension, 1), Functional.Value) { AcceptsLinear = true },
        ];
    }

    /// <summary>The nearest point in sight that has about the probe's own η.</summary>
    private int Anchor(Point position, int nearest)
    {
        List<int> near = [];
        _cloud.Tree.Within(position, (_cloud[nearest] - position).Length + _cloud.H[nearest], near);
        int[] inSight =
            [.. near.Where(j => !_cloud.Separates(position, j)).OrderBy(j => (_cloud[j] - position).LengthSquared).DefaultIfEmpty(nearest)];
        double own = OwnDiffusivity(position, inSight[0]);
        double Mismatch(int j) => Math.Abs(Math.Log(_diffusivity[j] / own));
        double best = inSight.Min(Mismatch), worst = inSight.Max(Mismatch);
        return inSight.First(j => Mismatch(j) <= best + Math.Min(0.5 * (worst - best), 0.1));
    }

    /// <summary>On an interface either side will do, and <c>u</c> is flattest on the side of the larger η.</summary>
    private double OwnDiffusivity(Point position, int nearest)
    {
        double own = 0, step = 1e-6 * _cloud.H[nearest];
        for (int corner = 0; _diffusivityField is not null && corner < 1 << _cloud.Dimension; corner++)
        {
            double Side(int axis) => axis < _cloud.Dimension ? (corner >> axis & 1) * 2 - 1 : 0;
            Point beside = position + step * new Point(Side(0), Side(1), Side(2));
            if (_cloud.Domain?.Contains(beside) != false && _diffusivityField(new Site(beside, _cloud.FieldIndex(nearest))) is double value
                && double.IsFinite(value))
                own = Math.Max(own, value);
        }
        return own > 0 ? own : _diffusivity[nearest];
    }
}
