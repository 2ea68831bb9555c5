using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Geometry.Laws;

namespace FastGfdm.Terms;

/// <summary>A coefficient of the equation at every point of a sorted cloud, checked against its range.</summary>
internal sealed partial class Coefficient(string name, double lowest, string requirement, SortedCloud cloud, Workers workers, Moment moment)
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

    public static Coefficient Positive(string name, SortedCloud cloud, Workers workers, Moment moment) =>
        new(name, double.Epsilon, "positive and finite", cloud, workers, moment);

    public static Coefficient Finite(string name, SortedCloud cloud, Workers workers, Moment moment) =>
        new(name, double.MinValue, "finite", cloud, workers, moment);

    public static Coefficient NotNegative(string name, SortedCloud cloud, Workers workers, Moment moment) =>
        new(name, 0, "zero or positive, and finite", cloud, workers, moment);

    public void Set(Field? field) => (_field, _givenCount, _isStale, Reads) = (field, -1, true, Law.InputsOf(field));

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
        (_field, _givenCount, _isStale, Reads) = (null, values.Length, true, LawInputs.None);
    }

    /// <summary>Adds the values of some rows to a span that starts at the first of them.</summary>
    public void AddTo(Chunk rows, Span<double> sums)
    {
        if (!IsAbsent)
            TensorPrimitives.Add(sums, _values.AsSpan(rows.Start, rows.Length), sums);
    }

    /// <summary>Brings <see cref="Values"/> up to date, if the coefficient, the points or what its laws read are new.</summary>
    public void Update(Inputs changed)
    {
        _isStale |= (changed & Inputs.Points) != 0;
        if (_isStale && !IsAbsent)
        {
            Buffers.Reserve(ref _values, cloud.PaddedCount);
            if (Law.Behind(_field) is { } law)
                PlaceLaws(law);
            else if (_field is not null)
                workers.For(cloud.PaddedCount, SortedCloud.Grain, this, static (self, chunk) => self.Evaluate(self._field!, chunk));
            else if (_givenCount == cloud.Count)
                cloud.FromHostOrder(_given, _values);
            else
                throw InvalidInputException.Because(
                    $"the {name} was given for {_givenCount} points, but the cloud now has {cloud.Count}; set it again");
        }
        bool hasMoved = (DependsOnU && (changed & Inputs.State) != 0) || ((Reads & LawInputs.Time) != 0 && (changed & Inputs.Time) != 0);
        if (Reads != LawInputs.None && (_isStale || hasMoved))
            workers.For(cloud.Count, SortedCloud.Grain, this, static (self, chunk) => self.EvaluateLaws(chunk));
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

    private InvalidInputException Refusal(PointCloud points, int host, double value, string when = "") =>
        InvalidInputException.Because($"{points.Describe(host)}: {name} is {value}{when}; it must be {Requirement(value)}");

    private string Requirement(double value) => lowest > 0 && value <= 0 ? "positive" : requirement;
}

/// <summary>The coefficients of <c>−∇·(η∇u) + c u = f</c>.</summary>
internal sealed class Coefficients(SortedCloud cloud, Workers workers, Moment moment)
{
    public Coefficient Diffusivity { get; } = Coefficient.Positive("diffusivity", cloud, workers, moment);

    public Coefficient Source { get; } = Coefficient.Finite("source", cloud, workers, moment);

    public Coefficient Reaction { get; } = Coefficient.NotNegative("reaction", cloud, workers, moment);
}
