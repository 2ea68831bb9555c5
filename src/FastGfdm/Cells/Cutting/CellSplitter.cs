using FastGfdm.Clouds;
using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>Splits the cell of any one site by the domain and by a layout. An instance serves one thread.</summary>
/// <param name="cloud">The sites.</param>
/// <param name="whole">The layout of the whole domain.</param>
/// <param name="patches">The boundaries' conditions on the place.</param>
/// <param name="simdWidth">Doubles in a vector.</param>
internal sealed class CellSplitter(SortedCloud cloud, Layout whole, Expression[] patches, int simdWidth)
{
    /// <summary>In units of h. A cell at a wall looks farther than others, so as not to miss a part of its own beyond a gap.</summary>
    private const double WallRadius = 1.3;

    /// <summary>The thinnest layer that counts, in units of h and in those of the coordinates' rounding.</summary>
    private const double ThinnestLayer = 1e-10, LeastRoundings = 16;

    /// <summary>In units of h: the narrowest strip of a wall that counts. So <c>x &lt; 1e-9</c> takes no strip of the next wall.</summary>
    private const double NarrowestPatch = 1e-5;

    /// <summary>In units of h: how closely the point is found where two surfaces of one formula cross.</summary>
    private const double FinestHalving = 1e-6;

    private readonly PlainCell _plain = new(cloud, new Rounding(cloud.Domain?.Bounds ?? cloud.Cloud.Bounds), simdWidth);
    private readonly double _rounding = LeastRoundings * (cloud.Domain?.Bounds ?? cloud.Cloud.Bounds).Rounding;
    private readonly BareWalls? _bareWalls = cloud.Domain is null ? new BareWalls(cloud, simdWidth) : null;
    private readonly List<int> _facets = [];

    /// <summary>Given <paramref name="plain"/>, it fills that with a cell that no surface comes near, and returns null.</summary>
    public SplitCell? Split(int site, Layout nearby, Cell? plain)
    {
        ReadOnlySpan<Plane> tangents = _bareWalls is null ? [] : _bareWalls.Of(site);
        double radius = (cloud.IsBoundary[site] ? WallRadius : PlainCell.FirstRadius) * cloud.H[site];
        for (; ; radius *= NearbySites.Growth)
        {
            _plain.Shape(site, radius);
            Bounds box = _plain.Box();
            bool hasWalls = cloud.Domain?.AnyFacetNear(box) ?? !tangents.IsEmpty;
            if (!hasWalls && !_plain.Settle(_plain.Convex.Reach()))
                continue;

            Layout layout = nearby.Box.Union(box) == nearby.Box ? nearby : whole;
            if (plain is not null && !hasWalls && !layout.MayChangeIn(box))
            {
                _plain.Convex.Measure();
                plain.Take(_plain.Convex, _plain.Negligible);
                return null;
            }

            double tolerance = Math.Max(ThinnestLayer * cloud.H[site], _rounding);
            var cell = new SplitCell(site, cloud[site], cloud.Dimension, tolerance);
            layout = layout.Within(box.Inflated(tolerance));
            SplitByFacets(cell, _plain.ToFragment(tolerance, tangents), box, layout);
            if (!_plain.Settle(cell.Reach))
                continue;
            SplitByFormulas(cell, layout);
            SplitWalls(cell);
            return cell;
        }
    }

    private void SplitByFacets(SplitCell cell, Fragment convex, Bounds box, Layout layout)
    {
        if (cloud.Domain is not null)
            FacetCutter.AddFacets(convex, cloud.Domain, isWall: true, cell.Origin, box, cell.Tolerance, _facets);
        bool hasWalls = convex.Uncut.Count > 0;
        foreach (Domain shape in layout.Shapes)
            FacetCutter.AddFacets(convex, shape, isWall: false, cell.Origin, box, cell.Tolerance, _facets);
        cell.Fragments = FacetCutter.Cut(convex);
        cell.Fragments.RemoveAll(fragment => hasWalls && !cloud.Domain!.Contains(cell.Origin + fragment.Centroid));
        cell.MeasureReach();
    }

    private void SplitByFormulas(SplitCell cell, Layout layout)
    {
        var cutter = new LevelCutter<Fragment>(cell.Origin, cell.Tolerance, FinestHalving * cloud.H[cell.Site]);
        List<(Fragment Part, Expression?[] Expressions)> parts = [];
        foreach (Fragment fragment in cell.Fragments)
            cutter.Cut(fragment, layout.Expressions, parts);
        foreach ((Fragment part, Expression?[] settled) in parts)
            part.Region = layout.RegionOf(cell.Origin + part.Centroid, settled);
        cell.Fragments = parts.ConvertAll(part => part.Part);
        cell.IsUnresolved = cutter.GaveUp;
    }

    private void SplitWalls(SplitCell cell)
    {
        if (patches.Length == 0)
            return;
        double narrowest = Math.Max(NarrowestPatch * cloud.H[cell.Site], cell.Tolerance);
        var cutter = new LevelCutter<Sheet>(cell.Origin, narrowest, narrowest);
        List<(Sheet Part, Expression?[] Expressions)> parts = [];
        foreach (Fragment fragment in cell.Fragments)
        {
            for (int k = fragment.Walls.Count - 1; k >= 0; k--)
            {
                Sheet wall = fragment.Walls[k];
                parts.Clear();
                cutter.Cut(wall, Array.ConvertAll(patches, Expression? (patch) => patch.OnWall(wall.Plane.Normal)), parts);
                IEnumerable<bool> Answers(int part) =>
                    parts[part].Expressions.Select(test => test!.At(cell.Origin + parts[part].Part.Centroid) != 0);
                if (Enumerable.Range(1, parts.Count - 1).All(part => Answers(part).SequenceEqual(Answers(0))))
                    continue;
                cell.HasPatchEdge = true;
                fragment.Walls.RemoveAt(k);
                fragment.Walls.AddRange(parts.Select(part => part.Part));
            }
        }
        cell.IsUnresolved |= cutter.GaveUp;
    }
}
