namespace FastGfdm.Results.Estimating;

/// <summary>What the points miss of a problem's data. No flux shows that, since the solve never saw it.</summary>
/// <param name="points">The count of points.</param>
/// <param name="boundaries">The count of boundary entries.</param>
internal sealed class Doubts(int points, int boundaries)
{
    /// <summary>For each volume, the share of its energy that the true η between the points would change.</summary>
    public double[] Conduction { get; } = new double[points];

    /// <summary>For each volume, how far its source and its walls' inflow may be from their true integrals.</summary>
    public double[] Inflow { get; } = new double[points];

    /// <summary>
    /// For each volume, about what the true integral adds to its source. These have signs, and mostly cancel round a peak.
    /// </summary>
    public double[] Missed { get; } = new double[points];

    /// <summary>For each volume, the share of a smooth field's error that a higher degree leaves; null at degree 1.</summary>
    public double[]? LeftByDegree { get; init; }

    /// <summary>For each boundary entry, the part of <see cref="Inflow"/> which is its own flow.</summary>
    public double[] OwnFlow { get; } = new double[boundaries];

    /// <summary>The least and the greatest value that was seen between the points, each with its volume.</summary>
    public (double Value, int Point) LeastHeld { get; private set; } = (double.PositiveInfinity, 0);

    /// <inheritdoc cref="LeastHeld"/>
    public (double Value, int Point) GreatestHeld { get; private set; } = (double.NegativeInfinity, 0);

    public double Left(int point) => LeftByDegree?[point] ?? 1;

    public void NoteHeldValue(double value, int point)
    {
        LeastHeld = value < LeastHeld.Value ? (value, point) : LeastHeld;
        GreatestHeld = value > GreatestHeld.Value ? (value, point) : GreatestHeld;
    }
}
