using FastGfdm.Cells;
using FastGfdm.Compute;
using FastGfdm.Terms;

namespace FastGfdm.Tests.Terms;

#region implicit-term
/// <summary>A plate loses <c>film · (u − ambient)</c> through its two sides.</summary>
internal sealed class Cooling(double film, double ambient) : IVolumeTerm
{
    public void AddSource(Chunk rows, Span<double> source)
    {
        foreach (ref double value in source)
            value += film * ambient;
    }

    public void AddRate(Chunk rows, Span<double> rate)
    {
        foreach (ref double value in rate)
            value += film;
    }
}
#endregion

/// <summary>
/// A wind along x carries <c>u</c>, which decays on the way: all of it deferred. The value on a face takes the gradients at both ends,
/// and a ghost's gradient has to come from its owner.
/// </summary>
internal sealed class Wind(ControlVolumes cells, double speed, double decay) : IDeferredTerm
{
    private Point[] _gradients = [];

    public void MarkCells(Span<bool> needed) => needed.Fill(true);

    public void PrepareCells() => _gradients = new Point[cells.Cloud.PaddedCount];

    public void PrepareInflow(in State u)
    {
        for (int i = 0; i < cells.Cloud.Count; i++)
            _gradients[i] = cells.Partition.Owns(cells.Cloud, i) ? Gradient(i, u) : new Point(double.NaN, double.NaN);
        cells.Partition.Exchange(_gradients);
    }

    public void AddFaceInflow(Chunk rows, in State u, Span<double> inflow)
    {
        for (int i = rows.Start; i < rows.End; i++)
        {
            foreach (int position in cells.Faces.Row(i))
            {
                int j = cells.Faces.Columns[position];
                Point step = cells.Cloud[j] - cells.Cloud[i];
                double onFace = u.High[i] + u.Difference(j, i) / 2 + Point.Dot(_gradients[i] - _gradients[j], step) / 8;
                inflow[i - rows.Start] -= speed * step.X * cells.Faces.Values[position] * onFace;
            }
        }
    }

    public void AddProduction(Chunk rows, in State u, Span<double> production)
    {
        for (int i = rows.Start; i < rows.End; i++)
            production[i - rows.Start] -= decay * u.High[i];
    }

    public double WallInflow(in WallContact wall, in State u) => -speed * wall.Face.Normal.X * wall.Face.Area * u.High[wall.Face.Point];

    private Point Gradient(int i, in State u)
    {
        (Point alongX, Point alongY, Point rise) = (default, default, default);
        foreach (int position in cells.Faces.Row(i))
        {
            int j = cells.Faces.Columns[position];
            Point step = cells.Cloud[j] - cells.Cloud[i];
            alongX += step.X * step;
            alongY += step.Y * step;
            rise += u.Difference(j, i) * step;
        }
        double determinant = alongX.X * alongY.Y - alongX.Y * alongY.X;
        return 1 / determinant * new Point(alongY.Y * rise.X - alongX.Y * rise.Y, alongX.X * rise.Y - alongY.X * rise.X);
    }
}

/// <summary>A problem with a new term on a strip, whose exact solution depends on x alone.</summary>
internal sealed record StripWithNewTerm(DiffusionProblem Problem, Func<double, double> Exact, double Left, double Right, double Produced)
{
    public const double H = 0.05;

    private const double Width = 0.5;

    private static readonly Domain Strip = Domain.Box([0, 0], [1, Width]);
    private static readonly Boundary[] Ends = [Boundary.Dirichlet(1).On("left").Named("left"), Boundary.Flux(1).On("right").Named("right")];

    /// <summary><c>u'' = 4 (u − 0.25)</c></summary>
    public static StripWithNewTerm Cooled() => Of(speed: 0, rate: 4, ambient: 0.25, _ => [new Cooling(4, 0.25)]);

    /// <summary><c>u'' = 12 u' + 6 u</c>. The plain iteration on such a wind diverges.</summary>
    public static StripWithNewTerm Blown() => Of(speed: 12, rate: 6, ambient: 0, cells => [new Wind(cells, 12, 6)]);

    /// <summary>The bounds are those of a second-order scheme at this h. The balance is exact where all rows are conservative.</summary>
    public void Check(Solution own, double largestError, bool isConservative)
    {
        Assert.True(own.Report.Converged);
        Assert.Empty(own.Notes);
        Assert.InRange(largestError, 0, H * H);
        Assert.Equal(Left, own.Flows["left"], H * H * Math.Abs(Left));
        Assert.Equal(Right, own.Flows["right"], H * H * Math.Abs(Right));
        Assert.Equal(Produced, own.Production.Value.Net, 4 * H * H * Math.Abs(Produced));
        double imbalance = own.Flows.Values.Sum() + own.Production.Value.Net;
        Assert.Equal(0, imbalance, (isConservative ? 1e-7 : 4 * H * H) * Math.Abs(Produced));
    }

    /// <summary>Solves <c>u'' = speed u' + rate (u − ambient)</c> with <c>u(0) = 1</c> and <c>u'(1) = 1</c>.</summary>
    private static StripWithNewTerm Of(double speed, double rate, double ambient, Func<ControlVolumes, ITerm[]> terms)
    {
        double root = Math.Sqrt(speed * speed / 4 + rate), p = speed / 2 + root, q = speed / 2 - root;
        double a = (1 - (1 - ambient) * q * Math.Exp(q)) / (p * Math.Exp(p) - q * Math.Exp(q)), b = 1 - ambient - a;
        double Exact(double x) => ambient + a * Math.Exp(p * x) + b * Math.Exp(q * x);
        return new StripWithNewTerm(
            new DiffusionProblem(Strip) { Boundaries = Ends, ExtraTerms = terms },
            Exact,
            Left: Width * (speed - a * p - b * q),
            Right: Width * (1 - speed * Exact(1)),
            Produced: -Width * rate * (a * (Math.Exp(p) - 1) / p + b * (Math.Exp(q) - 1) / q));
    }
}
