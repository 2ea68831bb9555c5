namespace FastGfdm.Geometry;

/// <summary>Removes the contacts from the surfaces of bodies, and stitches what is left into one closed surface.</summary>
internal static class SurfaceJoin
{
    public static List<FacetPart> Parts(BodyFacets facets, List<Encounter> encounters, double tolerance)
    {
        var linked = new DisjointSets(facets.Count);
        bool[] isInPatch = new bool[facets.Count];
        foreach (Encounter encounter in encounters)
        {
            foreach (FacetPair contact in encounter.Contacts)
            {
                int first = facets.Number(encounter.First, contact.First), second = facets.Number(encounter.Second, contact.Second);
                linked.Unite(first, second);
                isInPatch[first] = isInPatch[second] = true;
            }
        }
        IEnumerable<int> all = Enumerable.Range(0, facets.Count);
        ContactPatch[] patches = [.. all.Where(facet => isInPatch[facet])
            .GroupBy(linked.Root)
            .Select(members => new ContactPatch(facets, [.. members], tolerance))];

        var noder = new EdgeNoder(facets.Vertices, tolerance);
        noder.Node([.. patches.Select(patch => (patch.Edges, patch.Axis))]);
        List<FacetPart> parts = [];
        foreach (FacetPart whole in all.Where(facet => !isInPatch[facet]).Select(facets.Whole))
            Subdivide(whole with { A = noder.Merged(whole.A), B = noder.Merged(whole.B), C = noder.Merged(whole.C) }, noder, parts);
        foreach (ContactPatch patch in patches)
            parts.AddRange(patch.Remainder(noder));
        return parts;
    }

    /// <summary>Cuts a triangle from each vertex that its edges have gained to the opposite corner.</summary>
    private static void Subdivide(FacetPart part, EdgeNoder noder, List<FacetPart> parts, Edges outer = Edges.All)
    {
        (int facet, int a, int b, int c) = part;
        if (a == b || b == c || c == a)
            return;
        if (outer.HasFlag(Edges.AB) && noder.IsSplit(a, b, out int middle))
        {
            Subdivide(new FacetPart(facet, a, middle, c), noder, parts, outer & ~Edges.BC);
            Subdivide(new FacetPart(facet, middle, b, c), noder, parts, outer & ~Edges.CA);
        }
        else if (outer != 0)
        {
            // A-B is done, and the next edge takes its place.
            Subdivide(new FacetPart(facet, b, c, a), noder, parts, (Edges)((int)outer >> 1));
        }
        else
        {
            parts.Add(part);
        }
    }

    /// <summary>The edges of a part that lie on those of its facet, and may still be split.</summary>
    [Flags]
    private enum Edges { AB = 1, BC = 2, CA = 4, All = AB | BC | CA }
}
