namespace FastGfdm.Geometry;

/// <summary>The union of bodies that were given one by one, and so may overlap.</summary>
internal static class BodyUnion
{
    /// <summary>The regions are the named bodies, and then the bodies' own. Those of one name are united.</summary>
    public static Domain Of(IReadOnlyList<Body> bodies, TouchingBodies touching)
    {
        if (bodies.Count == 0)
            throw new InvalidInputException("The union has no bodies; give at least one.");
        if (bodies.FirstOrDefault(body => body.Shape.Dimension != bodies[0].Shape.Dimension) is { } odd)
            throw new InvalidInputException($"Of {Body.Pair(bodies[0], odd)}, one is 2D and one is 3D; give all the same dimension.");

        var regions = new LazyRegions();
        foreach (IGrouping<string, Body> named in bodies.Where(body => body.Name is not null).GroupBy(body => body.Name!))
            regions.Add(named.Key, () => Unite([.. named], touching));
        foreach (IGrouping<string, Body> holders in bodies
            .SelectMany(body => body.Shape.Regions.Keys.Select(name => (Name: name, Body: body)))
            .GroupBy(region => region.Name, region => region.Body))
        {
            regions.Add(holders.Key, () => Unite([.. holders.Select(RegionOf)], touching));

            Body RegionOf(Body body) => new(body.Shape.Regions[holders.Key], null, body.Label);
        }
        Domain union = Unite(bodies, touching);
        return union.WithRegions(regions).WithNotes(bodies.SelectMany(body => body.Shape.Notes).Union(union.Notes));
    }

    private static Domain Unite(IReadOnlyList<Body> bodies, TouchingBodies touching)
    {
        if (bodies.Count == 1)
            return bodies[0].Shape;
        var join = new BodyJoin(bodies);
        if (bodies[0].Shape.Dimension == 2)
            return join.ToDomain(touching);

        // A body within another adds nothing. Of two that are the same, the later goes.
        HashSet<int> inner = [];
        foreach (Encounter encounter in join.Encounters)
        {
            if (encounter.FirstIsWithin && encounter.SecondIsWithin)
                inner.Add(Math.Max(encounter.First, encounter.Second));
            else if (encounter.FirstIsWithin || encounter.SecondIsWithin)
                inner.Add(encounter.FirstIsWithin ? encounter.First : encounter.Second);
        }
        if (inner.Count > 0 && inner.Count < bodies.Count)
            return BodyJoin.OfMesh([.. bodies.Where((_, number) => !inner.Contains(number))], touching);
        join.RefuseOverlaps();
        return join.ToDomain(touching);
    }
}
