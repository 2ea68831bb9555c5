using FastGfdm.Clouds;
using FastGfdm.Geometry.Materials;
using static System.FormattableString;

namespace FastGfdm.Results;

/// <summary>Finds materials that lie over a heater and set no source of their own. They are heated too, which is seldom meant.</summary>
internal sealed class InheritedSources(MaterialMap map, SortedCloud cloud, Partition partition)
{
    /// <summary>Materials that only touch share the points on their interface. A step of this part of h leaves it.</summary>
    private const double Step = 1e-6;

    /// <summary>A direction along which no interface is likely to run.</summary>
    private static readonly Point Aslant = new(Math.Sqrt(0.2), Math.Sqrt(0.3), Math.Sqrt(0.5));

    /// <summary>One note for each such heater. Every process must ask.</summary>
    public List<string> Notes()
    {
        PlacedMaterial[] materials = map.Materials;
        if (materials.SkipWhile(placed => !placed.Material.SetsSource).All(placed => placed.Material.SetsSource))
            return [];

        int[] heaterUnder = [.. materials.Select(_ => -1)];
        for (int i = 0; i < cloud.Count; i++)
        {
            var site = new Site(cloud[i], cloud.HostIndex[i]);
            int top = map.At(site);
            if (top >= 0 && !materials[top].Material.SetsSource && map.SourceGiver(site) is int giver && giver > heaterUnder[top]
                && Heats(materials[giver].Material, site) && Overlap(materials[top], materials[giver], site, cloud.H[i]))
                heaterUnder[top] = giver;
        }
        for (int m = 0; m < materials.Length; m++)
            heaterUnder[m] = (int)partition.Max(heaterUnder[m]);

        return [.. heaterUnder.Index().Where(heir => heir.Item >= 0).GroupBy(heir => heir.Item, heir => materials[heir.Index])
            .Select(heirs => Note(materials[heirs.Key], [.. heirs]))];
    }

    private static bool Heats(Material material, Site site) => (material.Power ?? Law.PlacesOf(material.Source!)(site)) != 0;

    private static string Note(PlacedMaterial heater, PlacedMaterial[] heirs)
    {
        string others = heirs.Length > 1 ? Invariant($", like {heirs.Length - 1} more,") : "";
        return $"{heirs[0].Label}{others} lies over {heater.Label} and has no source of its own, so it inherits that one's; "
            + "give it a source of 0 if it makes no heat";
    }

    private bool Overlap(PlacedMaterial first, PlacedMaterial second, Site site, double h)
    {
        bool BothHold(Site beside) => first.Contains(beside) && second.Contains(beside);

        Point step = Step * h * (cloud.Dimension == 3 ? Aslant : Aslant with { Z = 0 });
        return BothHold(site with { Position = site.Position + step }) || BothHold(site with { Position = site.Position - step });
    }
}
