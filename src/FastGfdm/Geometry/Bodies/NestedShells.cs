namespace FastGfdm.Geometry;

/// <summary>Makes a domain of closed shells. One inside another is a cavity, and one inside a cavity is a body again.</summary>
internal static class NestedShells
{
    /// <summary>Each name of a shell is a region: the shells of that name which are bodies, less their cavities.</summary>
    public static Domain ToDomain(IReadOnlyList<Body> shells, TouchingBodies touching)
    {
        (Domain domain, int[] solids) = Join(shells, touching);
        var regions = new LazyRegions();
        foreach (IGrouping<string?, int> named in Enumerable.Range(0, shells.Count).GroupBy(shell => shells[solids[shell]].Name))
        {
            Body[] own = [.. named.Select(shell => shells[shell])];
            if (named.Key is not null)
                regions.Add(named.Key, () => own.Length == shells.Count ? domain : Join(own, touching).Domain);
        }
        return domain.WithRegions(regions);
    }

    /// <summary>Also gives, for each shell, the outer shell of the body that it bounds.</summary>
    private static (Domain Domain, int[] Solids) Join(IReadOnlyList<Body> shells, TouchingBodies touching)
    {
        int[] solids = [.. Enumerable.Range(0, shells.Count)];
        if (shells is [{ Shape: { ShellCount: 1 } only }])
            return (only, solids);

        var join = new BodyJoin(shells);
        List<(int Shell, Encounter Encounter)>[] around = Enclosures(shells, join.Encounters);
        for (int shell = 0; shell < shells.Count; shell++)
        {
            if (shells[shell].Shape is { Dimension: 3, ShellCount: > 1 })
                join.JoinPieces(shell);
            if (around[shell].Count % 2 == 0)
                continue;
            (solids[shell], Encounter withSolid) = around[shell].MaxBy(outer => around[outer.Shell].Count);
            join.MakeCavity(shell);

            // A cavity has a wall all round. A shell that is flush with the one round it is a body that was not cut out.
            withSolid.IsNested = withSolid.Contacts.Count == 0;
        }
        join.RefuseOverlaps();
        return (join.ToDomain(touching), solids);
    }

    /// <summary>The shells round each shell.</summary>
    private static List<(int Shell, Encounter Encounter)>[] Enclosures(IReadOnlyList<Body> shells, List<Encounter> encounters)
    {
        List<(int Shell, Encounter Encounter)>[] around = [.. shells.Select(_ => new List<(int, Encounter)>())];

        // Of two shells that are the same, a cavity and what fills it, the cavity is the one that is named like a shell round both.
        foreach (Encounter encounter in encounters.Where(e => e.FirstIsWithin || e.SecondIsWithin).OrderBy(AreSame))
        {
            bool firstIsInner = AreSame(encounter) ? IsNamedLikeOuter(encounter.Second) : encounter.FirstIsWithin;
            (int inner, int outer) = firstIsInner ? (encounter.First, encounter.Second) : (encounter.Second, encounter.First);
            around[inner].Add((outer, encounter));
            encounter.IsNested = true;
        }
        return around;

        static bool AreSame(Encounter encounter) => encounter.FirstIsWithin && encounter.SecondIsWithin;

        bool IsNamedLikeOuter(int shell) => around[shell].Exists(outer => shells[outer.Shell].Name == shells[shell].Name);
    }
}
