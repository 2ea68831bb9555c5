namespace FastGfdm.Geometry;

/// <summary>The outline of the union of bodies in the plane, which may touch or overlap.</summary>
internal static class OutlineJoin
{
    private const int AxisOfView = 2;

    public static List<FacetPart> Parts(IReadOnlyList<Body> bodies, BodyFacets facets, List<Encounter> encounters, double tolerance)
    {
        HashSet<int> involved = [];
        List<Domain>[] overlapping = [.. bodies.Select(_ => new List<Domain>())];
        foreach (Encounter encounter in encounters)
        {
            bool overlaps = encounter.SharesVolume;
            foreach ((int first, int second) in overlaps ? encounter.Close : encounter.Contacts.Select(pair => (pair.First, pair.Second)))
                involved.UnionWith([facets.Number(encounter.First, first), facets.Number(encounter.Second, second)]);
            if (!overlaps)
                continue;
            overlapping[encounter.First].Add(bodies[encounter.Second].Shape);
            overlapping[encounter.Second].Add(bodies[encounter.First].Shape);
        }

        (int From, int To) Ends(int facet) => (facets.Whole(facet).A, facets.Whole(facet).B);
        var noder = new EdgeNoder(facets.Vertices, tolerance);
        noder.Node([([.. involved.Select(Ends)], AxisOfView)]);

        List<FacetPart> kept = [];
        IEnumerable<FacetPart> parts = Enumerable.Range(0, facets.Count)
            .SelectMany(facet => noder.Parts(Ends(facet)).Select(part => new FacetPart(facet, part.From, part.To, part.To)));
        foreach (IGrouping<long, FacetPart> copies in parts.GroupBy(part => ClosedSurface.EdgeKey(part.A, part.B)))
        {
            FacetPart first = copies.First();
            int[] owners = [.. copies.Select(copy => facets.Owner(copy.Facet)).Distinct()];
            bool isContact = owners.Length > 1 && copies.Any(copy => copy.A != first.A);
            Point middle = 0.5 * (facets.Vertices[first.A] + facets.Vertices[first.B]);
            bool isCovered = overlapping[owners[0]].Exists(other => other.Bounds.Contains(middle) && other.Encloses(middle)
                && !owners.Any(owner => bodies[owner].Shape == other));

            // One body has two copies where it has a crack.
            if (!isContact && !isCovered)
                kept.AddRange(copies.Where(copy => facets.Owner(copy.Facet) == owners[0]));
        }
        return kept;
    }
}
