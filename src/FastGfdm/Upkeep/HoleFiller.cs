using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Upkeep;

/// <summary>
/// Adds points of one role until every place in some regions is within <c>reach·h</c> of a point of that role or an earlier one. A
/// region is done when a single point reaches all of it. Otherwise its centre is a hole, or it is halved. A centre counts as a hole a
/// little short of the reach, so the halving ends; and no hole can hide between samples, since there are none.
/// </summary>
internal sealed class HoleFiller<TRegion>(Draft draft, Workers workers, Role role, double reach)
    where TRegion : struct, IRegion<TRegion>
{
    /// <summary>How far short of the reach a hole begins, as a multiple of h.</summary>
    private const double Margin = 0.01;

    /// <summary>The same when a hole is filled: a little more, so that each round fills at least its first hole.</summary>
    private const double FillMargin = 1.1 * Margin;

    /// <summary>A region with a radius below this multiple of h is within the margin from end to end, and is not halved.</summary>
    private const double LeastRadius = 0.5 * Margin;

    /// <summary>The radius, as a multiple of h, of a tile: a region whose points come from one search of the tree.</summary>
    private const double TileRadius = 1.5;

    /// <summary>The tiles in a thread's chunk.</summary>
    private const int Grain = 64;

    private readonly PerWorker<Scratch> _scratch = new(workers, () => new Scratch());
    private readonly List<TRegion> _tiles = [];
    private readonly List<int> _near = [];

    public void Fill(List<TRegion> regions)
    {
        _tiles.Clear();
        foreach (TRegion region in regions)
            CutIntoTiles(region);

        // Holes are found in parallel, and filled in an order that no thread has a say in: the widest first.
        while (_tiles.Count > 0)
        {
            var found = new List<Hole>[Workers.ChunkCount(_tiles.Count, Grain)];
            workers.For(_tiles.Count, Grain, chunk =>
            {
                found[chunk.Index] = [];
                for (int tile = chunk.Start; tile < chunk.End; tile++)
                    SearchTile(tile, _scratch[chunk], found[chunk.Index]);
            });
            Hole[] holes = [.. found.SelectMany(list => list)];
            int before = draft.Count;
            foreach (Hole hole in holes.OrderByDescending(hole => hole.Width))
                TryFill(hole);
            if (holes.Length > 0 && draft.Count == before)
                throw new InvalidInputException($"h changes too fast near {holes[0].Filling.Position}; keep its slope below 0.5");

            TRegion[] unfinished = [.. holes.Select(hole => hole.Tile).Distinct().Select(tile => _tiles[tile])];
            _tiles.Clear();
            _tiles.AddRange(unfinished);
        }
    }

    private static double Radius(in TRegion region) => Math.Sqrt(region.FarthestSquared(region.Centre));

    private void CutIntoTiles(in TRegion region)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        double radius = Radius(region);
        if (IsOutside(region.Centre) && draft.Domain.NearestWithin(region.Centre, radius) < 0)
            return;
        if (radius <= TileRadius * draft.RadiusAt(region.Centre))
        {
            _tiles.Add(region);
            return;
        }
        (TRegion first, TRegion second) = region.Halves();
        CutIntoTiles(first);
        CutIntoTiles(second);
    }

    private bool IsOutside(Point position) => role == Role.Interior && !draft.Domain.Contains(position);

    private bool Counts(in Member member, int wall) => member.Role <= role && !draft.Outline.AreApart(wall, member.Wall);

    [MethodImpl(Simd.Hot)]
    private void SearchTile(int tile, Scratch scratch, List<Hole> holes)
    {
        TRegion region = _tiles[tile];
        double radius = Radius(region), h = draft.RadiusAt(region.Centre);
        draft.Within(region.Centre, radius + reach * (h + draft.Slope * radius), scratch.Near);
        int count = 0;
        Buffers.Reserve(ref scratch.Points, scratch.Near.Count);
        foreach (int j in scratch.Near)
        {
            if (Counts(draft[j], region.Wall))
                scratch.Points[count++] = draft[j].Position;
        }
        Search(region, h, scratch.Points.AsSpan(0, count), tile, holes);
    }

    /// <summary>Reorders the points, so that those which matter to the halves come first.</summary>
    [MethodImpl(Simd.Hot)]
    private void Search(in TRegion region, double h, Span<Point> points, int tile, List<Hole> holes)
    {
        Point centre = region.Centre;
        double radius = Radius(region);
        double nearestSquared = double.PositiveInfinity;
        h = draft.Slope > 0 ? draft.RadiusAt(centre) : h;

        // The reach at the least and at the largest h that the region can have.
        double surely = Math.Max(0, reach * (h - draft.Slope * radius));
        double possibly = reach * (h + draft.Slope * radius);
        int kept = 0;
        for (int k = 0; k < points.Length; k++)
        {
            Point point = points[k];
            if (region.FarthestSquared(point) <= surely * surely)
                return;
            nearestSquared = double.MinNative(nearestSquared, (point - centre).LengthSquared);
            (points[k], points[kept]) = (points[kept], point);
            kept += region.MayBeWithin(point, possibly) ? 1 : 0;
        }

        double width = Math.Sqrt(nearestSquared) / h;
        if (width > reach - Margin && !IsOutside(centre))
        {
            holes.Add(new Hole(new Member(centre, h, role, region.Wall), width, tile));
            return;
        }

        // A region this small that is not done lies outside, or so close to the boundary that the points there reach it.
        if (radius < LeastRadius * h || (width > reach - Margin && draft.Domain.NearestWithin(centre, radius) < 0))
            return;
        (TRegion first, TRegion second) = region.Halves();
        Search(first, h, points[..kept], tile, holes);
        Search(second, h, points[..kept], tile, holes);
    }

    private void TryFill(Hole hole)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        draft.Within(hole.Filling.Position, (reach - FillMargin) * hole.Filling.H, _near);
        foreach (int j in _near)
        {
            if (Counts(draft[j], hole.Filling.Wall))
                return;
        }
        draft.Add(hole.Filling);
    }

    private readonly record struct Hole(Member Filling, double Width, int Tile);

    private sealed class Scratch
    {
        public readonly List<int> Near = [];
        public Point[] Points = [];
    }
}
