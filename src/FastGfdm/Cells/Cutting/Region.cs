using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Materials;

namespace FastGfdm.Cells.Cutting;

/// <summary>The last described material at a place, and those that give it η, f and c.</summary>
internal readonly record struct RegionKey(int Top, int Diffusivity, int Source, int Reaction)
{
    public static RegionKey Background => new(Layout.Background, Layout.Background, Layout.Background, Layout.Background);

    public int this[int coefficient] => coefficient switch { 0 => Diffusivity, 1 => Source, _ => Reaction };

    /// <summary>The key once a later material lies over the place.</summary>
    public RegionKey Under(MaterialMap map, int layer)
    {
        int Giver(int coefficient, int earlier) => Layout.FieldOf(map, layer, coefficient) is null ? earlier : layer;
        return new RegionKey(layer, Giver(0, Diffusivity), Giver(1, Source), Giver(2, Reaction));
    }
}

/// <summary>What fills a place: one material, with coefficients that do not jump. Where two regions meet there is an interface.</summary>
/// <param name="map">The problem's materials.</param>
/// <param name="key">Those that matter here.</param>
/// <param name="formulas">For each coefficient whose formula has jumps, the branch that holds here.</param>
internal sealed class Region(MaterialMap map, RegionKey key, Expression?[] formulas)
{
    /// <summary>Two branches of a formula that agree to this share are continuous.</summary>
    private const double Continuity = 1e-9;

    [ThreadStatic]
    private static List<int>? _near;

    public RegionKey Key => key;

    /// <summary>False if its source is known to be zero.</summary>
    public bool MayHaveSource => (formulas[Layout.Source] ?? Expression.Of(Layout.FieldOf(map, key.Source, Layout.Source)))?.Constant != 0;

    private Expression?[] Formulas => formulas;

    /// <summary>Whether another region is this one, going by a position where the two meet.</summary>
    public bool Continues(Region other, Point position)
    {
        if (key != other.Key)
            return false;
        for (int k = 0; k < formulas.Length; k++)
        {
            if (formulas[k] is Expression own && other.Formulas[k] is Expression theirs && !own.Equals(theirs)
                && !Agree(own.At(position), theirs.At(position)))
                return false;
        }
        return true;
    }

    /// <summary>False for two branches of a formula for η, with the same material, source and reaction.</summary>
    public bool DiffersBeyondDiffusivity(Region other) => key != other.Key || !formulas.Skip(1).SequenceEqual(other.Formulas.Skip(1));

    /// <summary>Whether a point at a position would get this region's coefficients.</summary>
    public bool Holds(Point position)
    {
        var site = new Site(position);
        var found = RegionKey.Background;
        List<int> near = _near ??= [];
        map.Near(new Bounds(position, position), near);
        foreach (int layer in near)
            found = map.Materials[layer].IsDescribed && map.Materials[layer].Contains(site) ? found.Under(map, layer) : found;

        bool holds = found == key;
        for (int k = 0; holds && k < formulas.Length; k++)
            holds = formulas[k] is not Expression own || Agree(own.At(position), Layout.FieldOf(map, key[k], k)!(site));
        return holds;
    }

    private static bool Agree(double a, double b) => Math.Abs(a - b) <= Continuity * Math.Max(Math.Abs(a), Math.Abs(b));
}
