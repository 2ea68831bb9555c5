using FastGfdm.Compute;

namespace FastGfdm.Results.Estimating;

/// <summary>
/// Spreads points so that each has the same share of the error, which gives the least error for their count. Where the solution is smooth,
/// the error that arises in a place falls with a power of h.
/// </summary>
internal sealed class RefinementPlan
{
    /// <summary>A share may be small by chance, so h grows by no more than this in a round.</summary>
    private const double MostCoarsening = 1.5;

    /// <summary>
    /// A cell with this many times its due share is taken to be singular. Its error falls slowly, so its h must fall fast.
    /// </summary>
    private const double Singular = 30;

    /// <summary>In units of the coordinates' rounding: no h is smaller, or the cells would lose their digits.</summary>
    private const double LeastRoundings = 300;

    /// <summary>
    /// Nor is any smaller than this share of the domain's extent, which is as deep as the generator's tiles are sure to go.
    /// </summary>
    private const double LeastShare = 4e-10;

    private readonly PointCloud _sites;
    private readonly double[] _shares;
    private readonly int _dimension;
    private readonly double _sumOfPowers, _order;

    /// <param name="cloud">The present points.</param>
    /// <param name="shares">The error that arises at each.</param>
    /// <param name="order">The power of h with which it falls.</param>
    public RefinementPlan(PointCloud cloud, double[] shares, double order)
    {
        _order = order;
        (_sites, _dimension) = (cloud.Cells?.Sites ?? cloud, cloud.Dimension);
        _shares = new double[_sites.Count];
        for (int i = 0; i < shares.Length; i++)
            _shares[cloud.UncutIndex(i)] += shares[i];
        _sumOfPowers = _shares.Sum(share => Math.Pow(share, Power));
    }

    /// <summary>The present count of cells.</summary>
    public int Count => _sites.Count;

    private double Power => _dimension / (_dimension + _order);

    /// <summary>In a round. In 3D a singular edge costs many points for each halving, so it is approached with more care.</summary>
    private double MostShrinking => _dimension == 2 ? 30 : 6;

    /// <summary>The count of well placed points that would give an error.</summary>
    public double PointsFor(double error) => Math.Pow(_sumOfPowers, (_dimension + _order) / _order) / Math.Pow(error, _dimension / _order);

    /// <summary>The error that arises in singular cells, which only further rounds can remove, and not more points in one.</summary>
    public double SingularError
    {
        get
        {
            double due = Math.Pow(_sumOfPowers / Count, 1 / Power);
            return _shares.Where(share => share > Singular * Singular * due).Sum();
        }
    }

    /// <summary>The h for a cloud of about so many points, and no larger than a limit.</summary>
    public SizeField Sizes(double points, double largest, Workers workers)
    {
        double due = Math.Pow(_sumOfPowers / points, 1 / Power);
        Bounds box = _sites.Domain?.Bounds ?? _sites.Bounds;
        double least = Math.Max(LeastRoundings * box.Rounding, LeastShare * box.Size[box.Size.LargestAxis]);
        double[] radii = new double[Count];
        for (int i = 0; i < Count; i++)
            radii[i] = Math.Clamp(_sites.InteractionRadius(i) * Factor(_shares[i] / due), Math.Min(least, largest), largest);

        // The field takes the least of neighbouring wishes, and would so have more points than planned.
        double[] smooth = SizeField.Of(_sites, radii, largest).At(_sites, workers);
        double count = Enumerable.Range(0, Count)
            .Sum(i => Math.Pow(Math.Min(_sites.InteractionRadius(i) / smooth[i], SmoothShrinking(i, due)), _dimension));
        double widening = Math.Max(1, Math.Pow(count / points, 1.0 / _dimension));
        for (int i = 0; i < Count; i++)
            radii[i] = smooth[i] < radii[i] ? double.PositiveInfinity : widening * radii[i];
        return SizeField.Of(_sites, radii, largest);
    }

    /// <summary>A singular cell is refined towards one point only, so it counts as no more than twice as fine as a smooth one.</summary>
    private double SmoothShrinking(int site, double due) => 2 * Math.Max(1, Math.Pow(_shares[site] / due, 1.0 / (_dimension + _order)));

    private double Factor(double excess)
    {
        double smooth = Math.Pow(excess, -1.0 / (_dimension + _order));
        return double.IsNaN(excess)
            ? MostCoarsening
            : Math.Clamp(smooth * Math.Min(1, Singular / excess), Math.Min(smooth, 1 / MostShrinking), MostCoarsening);
    }
}
