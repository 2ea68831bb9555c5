using TopologyException = NetTopologySuite.Geometries.TopologyException;

namespace FastGfdm.Geometry;

/// <summary>Makes one domain of several bodies, and says what became of those that touch.</summary>
internal sealed class BodyJoin
{
    private const string ShareNodes = "give both the same facets there, as BooleanFragments does in Gmsh";

    private readonly Body[] _bodies;
    private readonly double _tolerance;

    public BodyJoin(IReadOnlyList<Body> bodies)
    {
        _bodies = [.. bodies];
        _tolerance = ContactTolerance.Of(bodies);
        Encounters = Encounter.Among(bodies, _tolerance);
    }

    public List<Encounter> Encounters { get; }

    /// <summary>The bodies of one mesh, which must not overlap.</summary>
    public static Domain OfMesh(IReadOnlyList<Body> bodies, TouchingBodies touching)
    {
        if (bodies.Count == 1)
            return bodies[0].Shape;
        var join = new BodyJoin(bodies);
        join.RefuseOverlaps();
        return join.ToDomain(touching);
    }

    public void RefuseOverlaps()
    {
        if (Encounters.Find(encounter => encounter.SharesVolume) is { Overlap: Point place } overlap)
            throw Overlap(Pair(overlap), place, _bodies[0].Shape.Dimension);
    }

    public static InvalidInputException Overlap(string bodies, Point place, int dimension) => new(
        $"Two bodies overlap at {place.ToString(dimension)}: {bodies}. Cut one out of the other, unite them, or move them apart. "
        + $"If they are meant to share a part or a curved face, {ShareNodes}.");

    public void MakeCavity(int body) => _bodies[body] = _bodies[body] with { IsCavity = true };

    /// <summary>Takes the pieces of a body's surface for bodies that may touch.</summary>
    public void JoinPieces(int body) => Encounters.Add(Encounter.Within(_bodies, body, _tolerance));

    public Domain ToDomain(TouchingBodies touching)
    {
        var facets = new BodyFacets(_bodies);
        List<Encounter> touches = touching == TouchingBodies.Join ? Encounters.FindAll(Touches) : [];
        List<Encounter> joined = [.. touches, .. Encounters.Where(encounter => encounter.SharesVolume)];

        // Rays tell the outside of a surface reliably, unless another surface lies on it.
        bool isOriented = touching == TouchingBodies.Apart && Encounters.Exists(Touches);
        if (joined.Count == 0)
            return Noted(facets.ToDomain([.. Enumerable.Range(0, facets.Count).Select(facets.Whole)], isOriented, 0));
        try
        {
            List<FacetPart> parts = facets.Dimension == 2
                ? OutlineJoin.Parts(_bodies, facets, joined, _tolerance)
                : SurfaceJoin.Parts(facets, joined, _tolerance);
            return Noted(facets.ToDomain(parts, isOriented, _tolerance));
        }
        catch (Exception failure) when (failure is InvalidInputException or InvalidOperationException or TopologyException)
        {
            throw new InvalidInputException(
                $"Bodies that touch, such as {Pair(joined[0])}, cannot be joined. {failure.Message} To let them conduct, {ShareNodes}; "
                + "else set touching to \"apart\".", failure);
        }

        Domain Noted(Domain domain) => domain.WithNotes(touching == TouchingBodies.Join ? Notes(touches) : []);
    }

    private static bool Touches(Encounter encounter) => encounter.Contacts.Count > 0 && !encounter.SharesVolume;

    private string Pair(Encounter encounter) => encounter.First == encounter.Second
        ? $"the parts of {_bodies[encounter.First].Label}"
        : Body.Pair(_bodies[Math.Min(encounter.First, encounter.Second)], _bodies[Math.Max(encounter.First, encounter.Second)]);

    private IEnumerable<string> Notes(List<Encounter> touches)
    {
        if (touches.Count > 0)
        {
            yield return $"{Pair(touches[0])} touch{Others(touches.Count)}; the bodies were joined, and conduct. "
                + "To insulate them, set touching to \"apart\"";
        }

        HashSet<(int Body, int Facet)> inContact = [];
        foreach (Encounter touch in touches)
            inContact.UnionWith(touch.Contacts.SelectMany(pair => ((int, int)[])[(touch.First, pair.First), (touch.Second, pair.Second)]));
        List<(Encounter Bodies, Point Place)> misses = [];
        foreach (Encounter encounter in Encounters.Where(encounter => !encounter.SharesVolume))
        {
            int miss = encounter.NearMisses.FindIndex(pair => FaceEachOther(encounter, pair) && !IsBesideContact(encounter, pair));
            if (miss >= 0)
                misses.Add((encounter, encounter.NearMisses[miss].Middle));
        }
        if (misses is [var (bodies, place), ..])
        {
            yield return $"{Pair(bodies)} nearly touch at {place.ToString(_bodies[0].Shape.Dimension)}{Others(misses.Count)}; "
                + $"they do not conduct across the gap. If they should, {ShareNodes}";
        }

        // Faces part at a fillet beside their bodies' contact, or both touch a film between them.
        bool IsBesideContact(Encounter encounter, FacetPair pair)
        {
            bool first = inContact.Contains((encounter.First, pair.First)), second = inContact.Contains((encounter.Second, pair.Second));
            return encounter.Contacts.Count > 0 ? first || second : first && second;
        }
    }

    /// <summary>Whether a gap lies between two facets, and not a thin wall. A cavity's facets are not yet turned over.</summary>
    private bool FaceEachOther(Encounter encounter, FacetPair pair) =>
        (_bodies[encounter.First].IsCavity, _bodies[encounter.Second].IsCavity) switch
        {
            (false, false) => !pair.IsFlush,
            (true, false) => pair.IsFlush && encounter.SecondIsWithin,
            (false, true) => pair.IsFlush && encounter.FirstIsWithin,
            (true, true) => false,
        };

    private static string Others(int pairs) => pairs switch
    {
        1 => "",
        2 => ", as does one more pair",
        _ => FormattableString.Invariant($", as do {pairs - 1} more pairs"),
    };
}
