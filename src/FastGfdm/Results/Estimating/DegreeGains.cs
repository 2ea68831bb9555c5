using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Stencils;

namespace FastGfdm.Results.Estimating;

/// <summary>Turns the estimate for two-point fluxes into one for a higher degree. Every method is collective.</summary>
/// <param name="cells">The volumes.</param>
/// <param name="polynomials">The fits of the solve.</param>
/// <param name="u">The solution.</param>
internal sealed class DegreeGains(ControlVolumes cells, PointPolynomials polynomials, FittedField u)
{
    /// <summary>With a quarter of this, the estimates just meet the errors beside an insulating disc and at a re-entrant corner.</summary>
    private const double Factor = 4;

    /// <summary>Beside a singularity a polynomial does no better, and the errors round it no longer cancel in part.</summary>
    private const double AtSingularity = 3;

    /// <summary>A true extreme lies within this many h of the point with the extreme value. It is sought in steps of half that.</summary>
    private const double ExtremeReach = 0.25;

    private readonly SortedCloud _cloud = cells.Cloud;

    /// <summary>
    /// For each volume, the share of its two-point error that is left. Where <c>u</c> is smooth, a polynomial of degree p misses the
    /// neighbours by <c>(h/L)^(p−1)</c> of what a plane does, and leaves <c>(h/L)^(p−2)</c> of the error.
    /// </summary>
    public double[] Shares()
    {
        double[] shares = polynomials.Misfits(u, cells.Workers);
        for (int i = 0; i < shares.Length; i++)
        {
            int degree = polynomials.DegreeAt(i);
            shares[i] = degree > 2 ? double.MinNumber(AtSingularity, Factor * Math.Pow(shares[i], (degree - 2.0) / (degree - 1))) : 1;
        }
        return shares;
    }

    /// <summary>The extremes are those of the points, and so of second order at any degree. Notes the values between the points.</summary>
    public void NoteExtremes(Doubts doubts)
    {
        IEnumerable<int> own = Enumerable.Range(0, _cloud.Count).Where(i => cells.Partition.Owns(_cloud, i));
        foreach (int point in own.Any() ? (int[])[own.MinBy(i => u.High[i]), own.MaxBy(i => u.High[i])] : [])
        {
            if (!polynomials.Covers(point))
                continue;
            foreach (Point place in Around(point))
                doubts.NoteHeldValue(u.High[point] + polynomials.Rise(point, place, u), point);
        }
    }

    /// <summary>Places on a lattice round a point, moved into the domain, that are nearest to a point of its own smooth part.</summary>
    private IEnumerable<Point> Around(int point)
    {
        int[] steps = [-2, -1, 0, 1, 2];
        foreach (Point step in from x in steps from y in steps from z in _cloud.Dimension == 3 ? steps : [0] select new Point(x, y, z))
        {
            Point place = _cloud[point] + 0.5 * ExtremeReach * _cloud.H[point] * step;
            if (_cloud.Domain is Domain domain && !domain.Contains(place))
                place = domain.Nearest(place).Position;
            if (_cloud.Cloud.Covers(place) && polynomials.Uses(point, _cloud.Tree.Nearest(place)))
                yield return place;
        }
    }
}
