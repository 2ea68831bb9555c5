namespace FastGfdm.Geometry;

/// <summary>Sorts facets into separate shapes.</summary>
internal static class Shells
{
    /// <summary>A shape for each set of facets that hang together by their vertices.</summary>
    public static List<Domain> Connected(int dimension, List<Point> vertices, int[] corners, Dictionary<string, int[]> groups)
    {
        var linked = new DisjointSets(vertices.Count);
        for (int corner = 0; corner < corners.Length; corner++)
            linked.Unite(corners[corner], corners[corner - corner % dimension]);
        return Split(dimension, vertices, corners, groups, facet => linked.Root(corners[facet * dimension])).ConvertAll(set => set.Shape);
    }

    /// <summary>A shape for each set of facets that have the same key, in the order in which the keys first appear.</summary>
    public static List<(int Key, Domain Shape)> Split(
        int dimension, List<Point> vertices, int[] corners, Dictionary<string, int[]> groups, Func<int, int> keyOf)
    {
        int count = corners.Length / dimension, firstKey = count == 0 ? 0 : keyOf(0);
        if (Enumerable.Range(0, count).All(facet => keyOf(facet) == firstKey))
            return [(firstKey, Domain.FromFacets(dimension, vertices, corners, groups, new LazyRegions()))];

        ILookup<int, string> namesOf = groups
            .SelectMany(group => group.Value.Select(facet => (Facet: facet, Name: group.Key)))
            .ToLookup(member => member.Facet, member => member.Name);
        return [.. Enumerable.Range(0, count).GroupBy(keyOf).Select(facets => (facets.Key, Shape([.. facets])))];

        Domain Shape(int[] facets)
        {
            int[] own = [.. facets.SelectMany(facet => new ArraySegment<int>(corners, facet * dimension, dimension))];
            Dictionary<int, int> numbers = own.Distinct().Index().ToDictionary(vertex => vertex.Item, vertex => vertex.Index);
            Dictionary<string, int[]> ownGroups = facets
                .SelectMany((facet, place) => namesOf[facet].Select(name => (Name: name, Place: place)))
                .GroupBy(member => member.Name, member => member.Place)
                .ToDictionary(group => group.Key, group => group.ToArray());
            Point[] ownVertices = [.. own.Distinct().Select(vertex => vertices[vertex])];
            int[] ownCorners = Array.ConvertAll(own, vertex => numbers[vertex]);
            return Domain.FromFacets(dimension, ownVertices, ownCorners, ownGroups, new LazyRegions());
        }
    }
}
