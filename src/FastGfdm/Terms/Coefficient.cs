using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary>A coefficient of the equation at every point of a sorted cloud, checked against its range.</summary>
internal sealed class Coefficient(string name, double lowest, string requirement, SortedCloud cloud, Workers workers)
{
    private double[] _values = [], _given = [];
    private Field? _field;
    private int _givenCount = -1;
    private bool _isStale = true;

    /// <summary>The field behind the values; null if the host gave the values themselves, or if they are zero.</summary>
    public Field? Field => _field;

    /// <summary>Whether the values are all zero for want of any others. <see cref="Values"/> is not kept then.</summary>
    public bool IsAbsent => _field is null && _givenCount < 0;

    public double[] Values => _values;

    public double this[int i] => IsAbsent ? 0 : _values[i];

    public static Coefficient Diffusivity(SortedCloud cloud, Workers workers) =>
        new("diffusivity", double.Epsilon, "positive and finite", cloud, workers);

    public static Coefficient Source(SortedCloud cloud, Workers workers) => new("source", double.MinValue, "finite", cloud, workers);

    public static Coefficient Reaction(SortedCloud cloud, Workers workers) =>
        new("reaction", 0, "zero or positive, and finite", cloud, workers);

    public void Set(Field? field) => (_field, _givenCount, _isStale) = (field, -1, true);

    /// <summary>Copies one value for each point, in the host's order. A refusal leaves the old values in place.</summary>
    public void Set(ReadOnlySpan<double> values, PointCloud points)
    {
        PointCloud.RequireLength(name, values.Length, points.Count);
        for (int i = 0; i < values.Length; i++)
        {
            if (!IsInRange(values[i]))
                throw Refusal(points, i, values[i]);
        }
        values.CopyTo(Buffers.Reserve(ref _given, values.Length));
        (_field, _givenCount, _isStale) = (null, values.Length, true);
    }

    /// <summary>Adds the values of some rows to a span that starts at the first of them.</summary>
    public void AddTo(Chunk rows, Span<double> sums)
    {
        if (!IsAbsent)
            TensorPrimitives.Add(sums, _values.AsSpan(rows.Start, rows.Length), sums);
    }

    /// <summary>Brings <see cref="Values"/> up to date, if the coefficient or the points are new.</summary>
    public void Update(Inputs changed)
    {
        _isStale |= (changed & Inputs.Points) != 0;
        if (_isStale && !IsAbsent)
        {
            Buffers.Reserve(ref _values, cloud.PaddedCount);
            if (_field is not null)
                workers.For(cloud.PaddedCount, SortedCloud.Grain, this, static (self, chunk) => self.Evaluate(self._field!, chunk));
            else if (_givenCount == cloud.Count)
                cloud.FromHostOrder(_given, _values);
            else
                throw InvalidInputException.Because(
                    $"the {name} was given for {_givenCount} points, but the cloud now has {cloud.Count}; set it again");
        }
        _isStale = false;
    }

    private bool IsInRange(double value) => value >= lowest && value <= double.MaxValue;

    [MethodImpl(Simd.Hot)]
    private void Evaluate(Field field, Chunk chunk)
    {
        for (int i = chunk.Start; i < chunk.End; i++)
        {
            double value = _values[i] = field(cloud.SiteAt(i));
            if (!IsInRange(value))
                throw Refusal(cloud.Cloud, cloud.HostIndex[i], value);
        }
    }

    private InvalidInputException Refusal(PointCloud points, int host, double value) =>
        InvalidInputException.Because(
            $"{points.Describe(host)}: {name} is {value}; it must be {(lowest > 0 && value <= 0 ? "positive" : requirement)}");
}

/// <summary>The coefficients of <c>−∇·(η∇u) + c u = f</c>.</summary>
internal sealed class Coefficients(SortedCloud cloud, Workers workers)
{
    public Coefficient Diffusivity { get; } = Coefficient.Diffusivity(cloud, workers);

    public Coefficient Source { get; } = Coefficient.Source(cloud, workers);

    public Coefficient Reaction { get; } = Coefficient.Reaction(cloud, workers);
}
