using System.Runtime.InteropServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary>A place on the boundary and the entry that holds there, or −1 where it is insulated.</summary>
internal readonly record struct BoundarySite(int Entry, Site Site);

/// <summary>Finds which of a problem's boundaries holds at each place, and which points are Dirichlet.</summary>
internal sealed class BoundaryConditions(SortedCloud cloud, Workers workers, Partition partition, Moment moment)
{
    private static readonly string[] SideNames = ["left", "right", "bottom", "top", "back", "front"];

    private readonly PerWorker<Scratch> _scratch = new(workers, () => new Scratch());
    private BoundarySite[] _strongest = [];
    private int[] _dirichletPlace = [];

    public Boundary[] Entries { get; set; } = [];

    public double Time => moment.Time;

    /// <summary>The boundary points, ascending.</summary>
    public List<int> Points { get; } = [];

    /// <summary>The Dirichlet points, ascending.</summary>
    public List<int> DirichletPoints { get; } = [];

    /// <summary>The condition at each of <see cref="DirichletPoints"/>.</summary>
    public List<BoundarySite> DirichletSites { get; } = [];

    /// <summary>Those of <see cref="DirichletPoints"/> that are no boundary points.</summary>
    public List<int> HeldInnerPoints { get; } = [];

    /// <summary>The place of a Dirichlet point in <see cref="DirichletPoints"/>.</summary>
    public int PlaceOf(int point) => _dirichletPlace[point];

    public bool IsDirichlet(int entry) => entry >= 0 && Entries[entry].Kind == BoundaryKind.Dirichlet;

    /// <summary>Sorts the boundary points into Dirichlet and others. Refuses an entry that matches no point.</summary>
    /// <param name="cells">Their wall faces count too where there may be no boundary point: in a cut cloud, or in a host's.</param>
    public void Resolve(ControlVolumes cells)
    {
        CheckNames();
        for (int entry = 0; entry < Entries.Length; entry++)
            Entries[entry].CheckLaws(entry, moment.IsTransient);
        Points.Clear();
        for (int from = 0, step; (step = cloud.IsBoundary.AsSpan(from..cloud.Count).IndexOf(true)) >= 0; from += step + 1)
            Points.Add(from + step);

        bool[] matched = new bool[Entries.Length];
        Buffers.Reserve(ref _strongest, Points.Count);
        workers.For(Points.Count, 512, chunk =>
        {
            Scratch scratch = _scratch[chunk];
            for (int b = chunk.Start; b < chunk.End; b++)
            {
                Contacts(Points[b], scratch.Facets, scratch.Contacts, matched);
                _strongest[b] = new BoundarySite(-1, default);
                foreach (BoundarySite contact in scratch.Contacts)
                {
                    if (IsDirichlet(contact.Entry) && contact.Entry > _strongest[b].Entry)
                        _strongest[b] = contact with { Site = contact.Site with { Position = cloud[Points[b]] } };
                }
            }
        });

        ListDirichletPoints(matched);
        MatchWallFaces(cells, matched);
        for (int entry = 0; entry < Entries.Length; entry++)
        {
            if (!partition.Any(matched[entry]))
                throw new InvalidInputException(
                    $"{Entries[entry].Describe(entry)} matches no boundary point of the cloud; check its place, or lower h"
                    + (IsDirichlet(entry) && !Entries[entry].HoldsInnerPoints ? "; for inner points use held in place of dirichlet" : ""));
        }
    }

    /// <summary>Replaces <paramref name="contacts"/> with the condition on each facet that a boundary point touches.</summary>
    public void Contacts(int point, List<int> facets, List<BoundarySite> contacts, bool[]? matched = null)
    {
        contacts.Clear();
        int host = cloud.HostIndex[point];
        if (cloud.Domain is not Domain domain)
        {
            contacts.Add(At(-1, new Site(cloud[point], cloud.FieldIndex(point), cloud.Normal(point)), matched));
            return;
        }
        BoundaryLocator.Facets(cloud.Cloud, host, facets);
        foreach (int facet in facets)
        {
            var site = new Site(domain.Facets[facet].Closest(cloud[point]), cloud.FieldIndex(point), domain.Facets[facet].Normal);
            contacts.Add(At(facet, site, matched));
        }
    }

    /// <summary>
    /// Corrects the contacts at a corner to the conditions just beside it. A test of position alone holds for both walls at the corner
    /// itself, which is right for a Dirichlet condition only.
    /// </summary>
    public void LookBesideCorner(int point, List<int> facets, List<BoundarySite> contacts)
    {
        for (int c = 0; contacts.Count > 1 && c < contacts.Count; c++)
        {
            Site site = contacts[c].Site;
            Point inwards = cloud.Domain!.Facets[facets[c]].Centroid - site.Position;
            Point beside = site.Position + Math.Min(1, 0.1 * cloud.H[point] / inwards.Length) * inwards;
            int entry = At(facets[c], site with { Position = beside }).Entry;
            contacts[c] = contacts[c] with { Entry = IsDirichlet(entry) ? contacts[c].Entry : entry };
        }
    }

    /// <summary>The last entry that matches a site on a facet; the facet is −1 for a bare cloud.</summary>
    public BoundarySite At(int facet, Site site, bool[]? matched = null)
    {
        int last = -1;
        for (int entry = 0; entry < Entries.Length; entry++)
        {
            if (!IsOnParts(Entries[entry].Parts, facet, site) || Entries[entry].Condition?.Invoke(site) == false)
                continue;
            last = entry;
            matched?[entry] = true;
        }
        return new BoundarySite(last, site);
    }

    /// <summary>Refuses a number that an entry gave at a site.</summary>
    public InvalidInputException Refusal(BoundarySite at, string what, double value, string requirement)
    {
        string point = cloud.Cloud.Describe(at.Site.Index);
        string boundary = Entries[at.Entry].Describe(at.Entry);
        return InvalidInputException.Because($"{point}: the {what} of {boundary} is {value}{moment.When}; it must be {requirement}");
    }

    /// <summary>The value of an entry that does not depend on <c>u</c>, at the moment's time.</summary>
    public double Read(in BoundarySite at) => Law.At(Entries[at.Entry].Value, at.Site, 0, Time);

    /// <summary>The same, refused unless it is finite.</summary>
    public double ValueAt(in BoundarySite at)
    {
        double value = Read(at);
        return double.IsFinite(value) ? value : throw Refusal(at, "value", value, "finite");
    }

    private void MatchWallFaces(ControlVolumes cells, bool[] matched)
    {
        for (int entry = 0; entry < matched.Length; entry++)
            matched[entry] = partition.Any(matched[entry]);
        bool mayHaveBareWalls = cells.Cut is not null || (cloud.Domain is not null && !cloud.Cloud.IsGenerated);
        if (!mayHaveBareWalls || !matched.Contains(false))
            return;

        // A host's h need not reach the wall, so any cell may touch it.
        cells.EnsureAll();
        ReadOnlySpan<BoundaryFace> walls = cells.WallFaces;
        for (int k = 0; k < walls.Length && matched.Contains(false); k++)
        {
            if (cells.Cut is not null || !cloud.IsBoundary[walls[k].Point])
                At(walls[k].Facet, new Site(walls[k].Centroid, cloud.FieldIndex(walls[k].Point), walls[k].Normal), matched);
        }
    }

    private void ListDirichletPoints(bool[] matched)
    {
        DirichletPoints.Clear();
        DirichletSites.Clear();
        Buffers.Reserve(ref _dirichletPlace, cloud.Count);
        for (int b = 0; b < Points.Count; b++)
        {
            if (_strongest[b].Entry < 0)
                continue;
            DirichletPoints.Add(Points[b]);
            DirichletSites.Add(_strongest[b]);
        }
        HoldInnerPoints(matched);
        for (int place = 0; place < DirichletPoints.Count; place++)
            _dirichletPlace[DirichletPoints[place]] = place;
    }

    private void HoldInnerPoints(bool[] matched)
    {
        HeldInnerPoints.Clear();
        int[] holders = [.. Enumerable.Range(0, Entries.Length).Where(entry => Entries[entry] is { HoldsInnerPoints: true, Parts: [] })];
        for (int i = 0; holders.Length > 0 && i < cloud.Count; i++)
        {
            int last = -1;
            foreach (int entry in holders)
            {
                if (!cloud.IsBoundary[i] && Entries[entry].Condition?.Invoke(cloud.SiteAt(i)) != false)
                    (last, matched[entry]) = (entry, true);
            }
            if (last < 0)
                continue;
            HeldInnerPoints.Add(i);
            DirichletPoints.Add(i);
            DirichletSites.Add(new BoundarySite(last, cloud.SiteAt(i)));
        }
        if (HeldInnerPoints.Count > 0)
            CollectionsMarshal.AsSpan(DirichletPoints).Sort(CollectionsMarshal.AsSpan(DirichletSites));
    }

    private void CheckNames()
    {
        IReadOnlyList<string> known = cloud.Domain?.BoundaryNames ?? SideNames[..(2 * cloud.Dimension)];
        for (int entry = 0; entry < Entries.Length; entry++)
        {
            if (Entries[entry].Parts.FirstOrDefault(part => !known.Contains(part)) is string unknown)
            {
                throw new InvalidInputException(
                    $"{Entries[entry].Describe(entry)} is on \"{unknown}\", which is no part of this domain's boundary; "
                    + (known.Count > 0 ? $"its parts are {string.Join(", ", known)}" : "it has no named parts"));
            }
        }
    }

    private bool IsOnParts(string[] parts, int facet, Site site)
    {
        foreach (string part in parts)
        {
            if (cloud.Domain?.HasName(facet, part) ?? IsOnSide(Array.IndexOf(SideNames, part), site))
                return true;
        }
        return parts.Length == 0;
    }

    /// <summary>In a bare cloud, a side holds the points at that end of the bounds whose normals point that way.</summary>
    private bool IsOnSide(int side, Site site)
    {
        PointCloud points = cloud.Cloud;
        (int axis, int sign) = (side / 2, 2 * (side % 2) - 1);
        double end = (sign < 0 ? points.Bounds.Min : points.Bounds.Max)[axis];
        return Math.Abs((points.IsCut ? site.Position : points[site.Index])[axis] - end) <= points.BoundaryTolerance(site.Index)
            && sign * site.Normal[axis] > 0.3;
    }

    private sealed class Scratch
    {
        public List<int> Facets { get; } = [];

        public List<BoundarySite> Contacts { get; } = [];
    }
}
