using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>
/// Finds where two Dirichlet boundaries with different values touch. The flow between them grows without bound as h falls.
/// </summary>
internal sealed class TouchingValues(SortedCloud cloud, BoundaryConditions conditions, WallLinks links)
{
    /// <summary>Enough for the two places to close in on each other, also round a corner, where that is slow.</summary>
    private const int Bisections = 120;

    /// <summary>In units of their first distance: two places this close touch.</summary>
    private const double Touching = 1e-9;

    /// <summary>The values differ if they do so by this share of the range of <c>u</c>.</summary>
    private const double LeastJump = 1e-4;

    /// <summary>Two boundaries that were near each other in this many places, and touched in none, are taken to be apart.</summary>
    private const int MostTries = 32;

    /// <summary>Each such pair of entries, with a place where they touch. It is collective, and every process gets all.</summary>
    public List<(int First, int Second, Point Place)> Find(double range, ControlVolumes cells, WallContacts contacts)
    {
        List<(int, int, Point)> found = [];
        if (cloud.Domain is not Domain domain || conditions.Entries.Count(entry => entry.Kind == BoundaryKind.Dirichlet) < 2)
            return found;

        Dictionary<int, BoundarySite> firstOfRow = [];
        Dictionary<(int, int), int> tries = [];
        foreach ((int row, BoundarySite site) in HeldPlaces(cells, contacts))
        {
            if (firstOfRow.TryAdd(row, site) || firstOfRow[row].Entry == site.Entry)
                continue;
            (int First, int Second) pair = (Math.Min(site.Entry, firstOfRow[row].Entry), Math.Max(site.Entry, firstOfRow[row].Entry));
            if ((tries[pair] = tries.GetValueOrDefault(pair) + 1) > MostTries
                || Meeting(domain, firstOfRow[row], site, range) is not Point place)
                continue;
            found.Add((pair.First, pair.Second, place));
            tries[pair] = MostTries;
        }
        return Shared(found, cells.Partition);
    }

    /// <summary>The pairs of all processes in the order of their entries, each once.</summary>
    private List<(int First, int Second, Point Place)> Shared(List<(int First, int Second, Point Place)> own, Partition partition)
    {
        List<(int, int, Point)> all = [];
        own.Sort((a, b) => (a.First, a.Second).CompareTo((b.First, b.Second)));
        while (partition.Any(own.Count > 0))
        {
            double order = own.Count > 0 ? (double)own[0].First * conditions.Entries.Length + own[0].Second : double.MaxValue;
            double[] pair = partition.HasGreatest(-order) && own is [var (first, second, place), ..]
                ? [first, second, place.X, place.Y, place.Z]
                : new double[5];
            partition.Sum(pair);
            all.Add(((int)pair[0], (int)pair[1], new Point(pair[2], pair[3], pair[4])));
            own.RemoveAll(other => other.First == pair[0] && other.Second == pair[1]);
        }
        return all;
    }

    /// <summary>The Dirichlet places that each volume is tied to, or has on its walls.</summary>
    private List<(int Row, BoundarySite Site)> HeldPlaces(ControlVolumes cells, WallContacts contacts)
    {
        List<(int Row, BoundarySite Site)> places = [];
        foreach (ref readonly WallLink link in links.All)
            places.Add((link.Row, links.Sites[link.Site]));
        foreach (ref readonly BoundaryFace face in cells.WallFaces)
            places.Add((face.Point, contacts.ConditionOn(face)));
        places.RemoveAll(place => !conditions.IsDirichlet(place.Site.Entry));
        return places;
    }

    private Point? Meeting(Domain domain, BoundarySite first, BoundarySite second, double range)
    {
        double start = (first.Site.Position - second.Site.Position).Length;
        for (int step = 0; step < Bisections; step++)
        {
            if ((first.Site.Position - second.Site.Position).Length <= Math.Max(Touching * start, domain.Tolerance))
            {
                double jump = conditions.Read(first) - conditions.Read(second);
                return Math.Abs(jump) > LeastJump * range ? first.Site.Position : null;
            }
            (int facet, Point middle) = domain.Nearest(0.5 * (first.Site.Position + second.Site.Position));
            int entry = conditions.At(facet, new Site(middle, first.Site.Index, domain.Facets[facet].Normal)).Entry;
            BoundarySite Moved(BoundarySite end) => end with { Site = new Site(middle, end.Site.Index, domain.Facets[facet].Normal) };
            if (entry != first.Entry && entry != second.Entry)
                return null;
            (first, second) = entry == first.Entry ? (Moved(first), second) : (first, Moved(second));
        }
        return null;
    }
}
