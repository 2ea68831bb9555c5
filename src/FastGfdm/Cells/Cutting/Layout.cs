using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Materials;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// All that the user has described within a box: the materials that may meet it, and the formulas of the coefficients that jump.
/// Opaque delegates are no part of it, and are never called.
/// </summary>
internal sealed class Layout
{
    /// <summary>η, f and c.</summary>
    public const int Coefficients = 3;

    /// <summary>The place of f among them.</summary>
    public const int Source = 1;

    /// <summary>Stands for the problem's own coefficients where a material's number is expected.</summary>
    public const int Background = -1;

    /// <summary>Each layer has an expression for its place, then one for each coefficient.</summary>
    private const int Stride = 1 + Coefficients;

    /// <summary>Stands for the source of a material with a power, whose value is known only once the cells are.</summary>
    private static readonly Field SomePower = Expression.ConstantField(1);

    /// <summary>The background, then the materials in ascending order.</summary>
    private readonly int[] _layers;

    /// <summary>Bodies that were joined keep their own rounded vertices, so a shape reaches this far into the gap beside it.</summary>
    private readonly double _slack;

    private Layout(MaterialMap map, double slack, Bounds box, int[] layers, Expression?[] expressions)
    {
        (Map, _slack, Box, _layers, Expressions) = (map, slack, box, layers, expressions);
        Shapes = [.. layers.Skip(1).SelectMany(layer => map.Materials[layer].Shapes).Distinct()];
    }

    public MaterialMap Map { get; }

    public Bounds Box { get; }

    /// <summary>The places and coefficients that are formulas with jumps, as far as the box decides them.</summary>
    public Expression?[] Expressions { get; }

    /// <summary>The materials' shapes whose bounds meet the box.</summary>
    public Domain[] Shapes { get; }

    public bool HasMaterials => _layers.Length > 1;

    public bool MayHaveSource =>
        Array.Exists(_layers, layer => FieldOf(Map, layer, Source) is Field source && Expression.Of(source)?.Constant != 0);

    public static Layout Of(MaterialMap map, Bounds box, double slack)
    {
        int[] layers = [Background, .. Enumerable.Range(0, map.Materials.Length).Where(number => map.Materials[number].IsDescribed)];
        List<Expression?> expressions = [];
        foreach (int layer in layers)
        {
            expressions.Add(layer == Background ? null : map.Materials[layer].Description);
            for (int k = 0; k < Coefficients; k++)
                expressions.Add(Expression.Of(FieldOf(map, layer, k)) is { HasJumps: true } formula ? formula : null);
        }
        return new Layout(map, slack, box, layers, [.. expressions]);
    }

    /// <summary>
    /// η, f or c of a material or of the background; null if a material leaves it as it is. Of a law, only its fixed jumps.
    /// </summary>
    public static Field? FieldOf(MaterialMap map, int layer, int coefficient)
    {
        Material? material = layer == Background ? null : map.Materials[layer].Material;
        return Law.PlacesOf(coefficient switch
        {
            0 => material is null ? map.Background.Diffusivity : material.Diffusivity,
            Source => material is null ? map.Background.Source : material.Power is null ? material.Source : SomePower,
            _ => material is null ? map.Background.Reaction : material.Reaction,
        });
    }

    /// <summary>The layout of a box within this one's.</summary>
    public Layout Within(Bounds box)
    {
        List<int> near = [];
        if (HasMaterials)
            Map.Near(box.Inflated(_slack), near);
        Frame frame = Frame.Of(box);
        List<int> layers = [];
        List<Expression?> expressions = [];
        foreach (int layer in near.Prepend(Background))
        {
            int place = Array.BinarySearch(_layers, layer);
            if (place < 0)
                continue;
            Expression?[] own = Expressions[(place * Stride)..((place + 1) * Stride)];
            if (own[0] is Expression test && Map.DescriptionNear(layer, box) is Expression shorter && shorter.Size < test.Size)
                own[0] = shorter;
            own = own.Within(frame);
            if (own[0]?.Constant == 0)
                continue;
            layers.Add(layer);
            expressions.AddRange(own);
        }
        return new Layout(Map, _slack, box, [.. layers], [.. expressions]);
    }

    /// <summary>False if one region is certain to fill a box.</summary>
    public bool MayChangeIn(Bounds box)
    {
        foreach (Domain shape in Shapes)
        {
            if (shape.AnyFacetNear(box))
                return true;
        }
        return Expressions.HaveJumps() && Expressions.Within(Frame.Of(box)).HaveJumps();
    }

    public Region RegionAt(Point position) => RegionOf(position, Expressions.At(position));

    /// <summary>The region of a part that no facet crosses, from a position in it and from the expressions as they are there.</summary>
    public Region RegionOf(Point position, Expression?[] settled)
    {
        var key = RegionKey.Background;
        var formulas = new Expression?[Coefficients];
        for (int place = 0; place < _layers.Length; place++)
        {
            int layer = _layers[place];
            bool holds = layer == Background
                || (settled[place * Stride] is Expression test ? test.At(position) != 0 : IsInShapes(Map.Materials[layer], position));
            if (!holds)
                continue;
            key = key.Under(Map, layer);
            for (int k = 0; k < Coefficients; k++)
                formulas[k] = key[k] == layer ? settled[place * Stride + 1 + k] : formulas[k];
        }
        return new Region(Map, key, formulas);
    }

    private bool IsInShapes(PlacedMaterial material, Point position)
    {
        foreach (Domain shape in material.Shapes)
        {
            if (shape.Contains(position) || (_slack > 0 && shape.NearestWithin(position, _slack) >= 0))
                return true;
        }
        return false;
    }
}
