using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Laws;

namespace FastGfdm.Geometry.Materials;

/// <summary>The coefficients that hold where no material sets its own.</summary>
internal sealed record Background(Field Diffusivity, Field Source, Field Reaction)
{
    public Field Capacity { get; init; } = Expression.ConstantField(1);

    public Field LatentHeat { get; init; } = Expression.ConstantField(0);

    public MeltingRange? Melting { get; init; }
}

/// <summary>A problem's coefficients with its materials laid over them. A question costs about the same for any number of them.</summary>
internal sealed class MaterialMap
{
    /// <summary>The index reaches this part of its size beyond the extent, since cells and probes near a wall do.</summary>
    private const double Overhang = 0.13;

    /// <summary>From this size on, what is left of a description near a site is faster than the whole compiled formula.</summary>
    private const int LongFormula = 500;

    /// <summary>Keeps the levels that stand for laws within a few orders of magnitude.</summary>
    private const int DistinctLevels = 13;

    private readonly MaterialTree _tree;
    private readonly int _dimension;
    private readonly bool[] _setsSource, _setsMelting;

    /// <param name="background">The problem's own coefficients.</param>
    /// <param name="materials">Later ones override earlier ones.</param>
    /// <param name="domain">Holds the regions that materials may name.</param>
    /// <param name="dimension">2 or 3.</param>
    /// <param name="extent">A box around the points.</param>
    public MaterialMap(Background background, IReadOnlyList<Material> materials, Domain? domain, int dimension, Bounds extent)
    {
        (Background, _dimension) = (background, dimension);
        Materials = [.. materials.Select((material, place) => material.Place(place, domain, dimension))];
        _tree = new MaterialTree(Materials, Flattened(extent.Inflated(Overhang * extent.Size.Length)));
        Diffusivity = Overlay(background.Diffusivity, material => material.Diffusivity) ?? background.Diffusivity;
        _setsSource = [.. materials.Select(material => material.SetsSource)];
        HasPowers = materials.Any(material => material.Power is not null);
        Source = Overlay(background.Source, material => material.Power is null ? material.Source : Expression.ConstantField(0))
            ?? UnlessZero(background.Source);
        Reaction = Overlay(background.Reaction, material => material.Reaction) ?? UnlessZero(background.Reaction);
        Capacity = Overlay(background.Capacity, material => material.Capacity) ?? background.Capacity;
        LatentHeat = Overlay(background.LatentHeat, material => material.LatentHeat) ?? UnlessZero(background.LatentHeat);
        _setsMelting = [.. materials.Select(material => material.Melting is not null)];
        if (Law.Behind(LatentHeat) is not null)
            throw new InvalidInputException("a latent heat cannot depend on u or on the time");
    }

    public Background Background { get; }

    public PlacedMaterial[] Materials { get; }

    public Field Diffusivity { get; }

    /// <summary>Null if the problem has no source. It is zero where a power acts, since that depends on the cells.</summary>
    public Field? Source { get; }

    public bool HasPowers { get; }

    public Field Capacity { get; }

    /// <summary>Null if nothing melts.</summary>
    public Field? LatentHeat { get; }

    /// <summary>Null if the problem has no reaction term.</summary>
    public Field? Reaction { get; }

    /// <summary>The number of the last described material with an η at a site, or else −1. Null if there is none at all.</summary>
    public Field? DescribedParts()
    {
        bool[] counts = Array.ConvertAll(Materials, placed => placed.IsDescribed && placed.Material.Diffusivity is not null);
        return counts.Contains(true) ? site => At(site, counts) : null;
    }

    /// <summary>Replaces <paramref name="found"/> with the ascending numbers of the materials that may meet a box.</summary>
    public void Near(Bounds box, List<int> found)
    {
        found.Clear();
        _tree.Collect(Flattened(box), found);
        found.Sort();
        int kept = 0;
        for (int k = 0; k < found.Count; k++)
        {
            if (kept == 0 || found[k] != found[kept - 1])
                found[kept++] = found[k];
        }
        found.RemoveRange(kept, found.Count - kept);
    }

    /// <summary>
    /// A material's <see cref="PlacedMaterial.Description"/>, less parts that play no role in a box. For a formula of many bodies
    /// it is a far shorter start for <see cref="Expression.Within"/>.
    /// </summary>
    public Expression? DescriptionNear(int material, Bounds box)
    {
        if (Materials[material].Description is not { Size: >= LongFormula })
            return Materials[material].Description;
        foreach (Candidate candidate in _tree.Around(Flattened(box)))
        {
            if (candidate.Number == material)
                return candidate.Description;
        }
        return Expression.False;
    }

    /// <summary>The last material that holds a site, or −1.</summary>
    /// <param name="site">The place.</param>
    /// <param name="counts">Which materials to look at, by number; all if null.</param>
    public int At(Site site, bool[]? counts = null)
    {
        Candidate[] candidates = _tree.Around(new Bounds(site.Position, site.Position));
        for (int k = candidates.Length - 1; k >= 0; k--)
        {
            if (counts?[candidates[k].Number] != false && Holds(candidates[k], site))
                return candidates[k].Number;
        }
        return -1;
    }

    public MeltingRange? MeltingAt(Site site) =>
        At(site, _setsMelting) is >= 0 and int last ? Materials[last].Material.Melting : Background.Melting;

    /// <summary>The material whose source or power acts at a site, or −1.</summary>
    public int SourceGiver(Site site) => At(site, _setsSource);

    /// <summary>Refuses a material that holds no point. <paramref name="anywhere"/> joins the answers of all processes.</summary>
    public void CheckAllMatch(int count, Func<int, Point> points, Func<bool, bool> anywhere)
    {
        bool[] matched = new bool[Materials.Length];
        for (int i = 0, missing = matched.Length; i < count && missing > 0; i++)
        {
            var site = new Site(points(i), i);
            foreach (Candidate candidate in _tree.Around(new Bounds(site.Position, site.Position)))
            {
                if (!matched[candidate.Number] && Holds(candidate, site))
                    (matched[candidate.Number], missing) = (true, missing - 1);
            }
        }
        for (int m = 0; m < matched.Length; m++)
        {
            if (!anywhere(matched[m]))
            {
                string remedy = Materials[m].IsDescribed ? "check its place, lower h, or set method.cut" : "check its place, or lower h";
                throw new InvalidInputException($"{Materials[m].Label} matches no point of the cloud; {remedy}");
            }
        }
    }

    private static Field? UnlessZero(Field field) => field.Target is Expression { Constant: 0 } ? null : field;

    private bool Holds(Candidate candidate, Site site)
    {
        PlacedMaterial material = Materials[candidate.Number];
        return candidate.Description is { } near && (near is Number || material.Description!.Size >= LongFormula)
            ? near.At(site.Position) != 0
            : material.Contains(site);
    }

    private Bounds Flattened(Bounds box) => _dimension == 3 ? box : new Bounds(box.Min with { Z = 0 }, box.Max with { Z = 0 });

    /// <summary>Null if no material sets the coefficient.</summary>
    private Field? Overlay(Field background, Func<Material, Field?> select)
    {
        Field?[] values = [.. Materials.Select(placed => select(placed.Material))];
        bool[] sets = [.. values.Select(value => value is not null)];
        if (!sets.Contains(true))
            return null;
        Field PartAt(Site site) => At(site, sets) is >= 0 and int last ? values[last]! : background;

        Law[] laws = [.. values.Append(background).Select(Law.Behind).OfType<Law>().Distinct()];
        if (laws.Length == 0)
            return site => PartAt(site)(site);
        LawInputs inputs = laws.Aggregate(LawInputs.Place, (all, law) => all | law.Inputs);
        return new Law((site, u, t) => Law.At(PartAt(site), site, u, t), inputs)
        {
            PartAt = PartAt,
            Timelines = [.. laws.SelectMany(law => law.Timelines)],

            // Each law gets a level of its own, so that its border is an interface.
            Places = site => Law.Behind(PartAt(site)) is { } law
                ? Math.Pow(Math.PI, 1 + Array.IndexOf(laws, law) % DistinctLevels) * law.Places(site)
                : PartAt(site)(site),
        }.ToField();
    }
}
