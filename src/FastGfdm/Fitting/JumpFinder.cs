using System.Runtime.CompilerServices;
using FastGfdm.Compute;
using FastGfdm.Geometry;

namespace FastGfdm.Fitting;

/// <summary>
/// Finds the walls and the opaque jumps of η along segments within a box: at the domain's facets, and by bisection between them. For one
/// thread.
/// </summary>
internal sealed class JumpFinder
{
    /// <summary>The most jumps that are sought along one segment. More are finer than can be fitted.</summary>
    private const int MostJumps = 8;

    /// <summary>A bisection ends at this share of h, or at the spacing of doubles so far from the origin if that is more.</summary>
    private const double FinestShare = 1e-13, Epsilon = 2.3e-16;

    /// <summary>The skin is this share of h, or so many of the domain's tolerances if that is more.</summary>
    private const double SkinShare = 1e-6, SkinInTolerances = 8;

    /// <summary>A rough place is good to this share of the skin, so a skin away from it is on the right side.</summary>
    private const double RoughShare = 0.125;

    private readonly Medium _medium;
    private readonly bool _hasFacets;
    private readonly List<Jump> _jumps = [];
    private readonly List<(double Share, Point Normal)> _cuts = [];

    public JumpFinder(Medium medium, Bounds box, double h)
    {
        _medium = medium;
        _hasFacets = !medium.Domain.IsBox && medium.Domain.Bounds.Intersects(box) && medium.Domain.AnyFacetNear(box);
        Precision = Math.Max(FinestShare * h, Epsilon * Point.Max(-box.Min, box.Max).Length);
        Skin = Math.Max(SkinShare * h, SkinInTolerances * medium.Domain.Tolerance);
    }

    /// <summary>The length at which a bisection ends.</summary>
    public double Precision { get; }

    /// <summary>Enough to tell where a sheet is, or to place a foot on one that curves.</summary>
    public double RoughPrecision => RoughShare * Skin;

    /// <summary>The sides of a jump are read this far from it, beyond any sliver that rounding leaves.</summary>
    public double Skin { get; }

    /// <summary>Sheets closer than this are one, as the skins in which their sides are read and checked would overlap.</summary>
    public double Separation => 4 * Skin;

    /// <summary>The jumps from one point to another, in order; valid until the next call.</summary>
    /// <remarks>A layer with the same material on both sides is seen only if a sample falls into it.</remarks>
    public List<Jump> Along(Point a, Point b) => Along(a, _medium.At(a), b, _medium.At(b), Precision);

    /// <summary>The same from known values at the ends, and only to a given precision, which must be well below the skin.</summary>
    public List<Jump> Along(Point a, double atA, Point b, double atB, double precision)
    {
        _jumps.Clear();
        CutByWalls(a, b);
        (Point from, double atFrom) = (a, atA);
        foreach ((double share, Point normal) in _cuts)
        {
            Point cut = a + share * (b - a);
            Point skin = Skin * (b - a).Normalized();
            double before = _medium.At(cut - skin), after = _medium.At(cut + skin);
            Collect(from, atFrom, cut - skin, before, precision, MostJumps);
            if (Medium.Differ(before, after))
                Add(new Jump(cut, before, after, normal), skin);
            (from, atFrom) = (cut + skin, after);
        }
        Collect(from, atFrom, b, atB, precision, MostJumps);
        return _jumps;
    }

    /// <summary>Whether a difference between two points survives until they are a skin apart.</summary>
    public bool IsSharp(Point a, double atA, Point b, double atB) => Narrow(ref a, ref atA, ref b, ref atB, Skin);

    private void Collect(Point a, double atA, Point b, double atB, double precision, int depth)
    {
        if (!Medium.Differ(atA, atB) || depth == 0 || _jumps.Count >= MostJumps)
            return;
        (Point low, double atLow) = (a, atA);
        (Point high, double atHigh) = (b, atB);
        if (!Narrow(ref low, ref atLow, ref high, ref atHigh, precision))
            return;
        Point middle = low + 0.5 * (high - low);
        Point skin = Skin * (b - a).Normalized();
        double before = _medium.At(middle - skin), after = _medium.At(middle + skin);
        if ((middle - a).Length > 2 * Skin)
            Collect(a, atA, middle - skin, before, precision, depth - 1);

        // Beside a zero or a pole of a smooth η the ratio does not fall either, but there the sides have no level of their own.
        if (Medium.Differ(before, after) && IsLevel(before, middle - 2 * skin) && IsLevel(after, middle + 2 * skin))
            Add(new Jump(middle, before, after), skin);
        if ((middle - b).Length > 2 * Skin)
            Collect(middle + skin, after, b, atB, precision, depth - 1);
    }

    private void Add(in Jump jump, Point skin)
    {
        if (!_medium.IsDescribed(jump, skin))
            _jumps.Add(jump);
    }

    private bool IsLevel(double value, Point beyond) => !Medium.Differ(value, _medium.At(beyond));

    /// <summary>Keeps the half with the larger ratio. Where η is smooth the ratio soon falls to one, and the answer is false.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Narrow(ref Point a, ref double atA, ref Point b, ref double atB, double width)
    {
        Point start = a, span = b - a;
        double low = 0, share = 1;
        double least = width / span.Length;
        while (share > least && Medium.Differ(atA, atB))
        {
            share *= 0.5;
            double value = _medium.At(start + (low + share) * span);
            if (value == atB || (value != atA && Medium.Ratio(atA, value) >= Medium.Ratio(value, atB)))
                atB = value;
            else
                (low, atA) = (low + share, value);
        }
        (a, b) = (start + low * span, start + (low + share) * span);
        return Medium.Differ(atA, atB);
    }

    /// <summary>The shares of a segment at which it passes through facets, ascending.</summary>
    private void CutByWalls(Point a, Point b)
    {
        _cuts.Clear();
        if (!_hasFacets)
            return;
        Bounds box = new Bounds(a, a).Union(b).Inflated(Skin);
        foreach (int number in _medium.Domain.Candidates(box))
        {
            ref readonly Facet facet = ref _medium.Domain.Facets[number];
            double start = facet.Height(a), end = facet.Height(b);
            double share = start / (start - end);
            if (share is > 0 and < 1 && facet.DistanceSquared(a + share * (b - a)) <= Skin * Skin)
                _cuts.Add((share, facet.Normal));
        }
        _cuts.Sort(static (first, second) => first.Share.CompareTo(second.Share));

        // A segment through an edge meets two facets there, which is one jump.
        for (int k = _cuts.Count - 1; k > 0; k--)
        {
            if ((_cuts[k].Share - _cuts[k - 1].Share) * (b - a).Length < Separation)
                _cuts.RemoveAt(k);
        }
    }
}
