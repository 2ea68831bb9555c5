namespace FastGfdm.Solving;

/// <summary>A material whose place is known: some shapes, or a condition.</summary>
internal sealed record PlacedMaterial(Material Material, string Label, Domain[] Shapes, Func<Site, bool>? Condition)
{
    public bool Contains(Site site)
    {
        foreach (Domain shape in Shapes)
        {
            if (shape.Contains(site.Position))
                return true;
        }
        return Condition?.Invoke(site) ?? false;
    }
}

/// <summary>A problem's coefficients with its materials laid over them.</summary>
internal sealed class MaterialMap
{
    public MaterialMap(DiffusionProblem problem, Domain? domain, int dimension)
    {
        Materials = [.. problem.Materials.Select((material, place) => material.Place(place, domain, dimension))];
        Diffusivity = Overlay(problem.Diffusivity, material => material.Diffusivity)!;
        Source = Overlay(problem.Source, material => material.Source);
        Reaction = Overlay(problem.Reaction, material => material.Reaction);
    }

    public PlacedMaterial[] Materials { get; }

    public Field Diffusivity { get; }

    /// <summary>Null if the problem has no source.</summary>
    public Field? Source { get; }

    /// <summary>Null if the problem has no reaction term.</summary>
    public Field? Reaction { get; }

    /// <summary>The shapes on whose facets η may jump.</summary>
    public Domain[] DiffusivityShapes() =>
        [.. Materials.Where(placed => placed.Material.Diffusivity is not null).SelectMany(placed => placed.Shapes).Distinct()];

    /// <summary>Refuses a material that holds no point. <paramref name="anywhere"/> joins the answers of all processes.</summary>
    public void CheckAllMatch(PointCloud cloud, Func<bool, bool> anywhere)
    {
        foreach (PlacedMaterial material in Materials)
        {
            if (!anywhere(Enumerable.Range(0, cloud.Count).Any(i => material.Contains(new Site(cloud[i], i)))))
                throw new InvalidInputException($"{material.Label} matches no point of the cloud; check its place, or lower h");
        }
    }

    private Field? Overlay(Field background, Func<Material, Field?> select)
    {
        (PlacedMaterial Place, Field Value)[] layers =
            [.. Materials.Where(placed => select(placed.Material) is not null).Reverse()
                .Select(placed => (placed, select(placed.Material)!))];
        if (layers.Length == 0)
            return background == DiffusionProblem.Zero ? null : background;
        return site =>
        {
            foreach ((PlacedMaterial place, Field value) in layers)
            {
                if (place.Contains(site))
                    return value(site);
            }
            return background(site);
        };
    }
}
