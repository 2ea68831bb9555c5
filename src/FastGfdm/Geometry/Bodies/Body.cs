namespace FastGfdm.Geometry;

/// <summary>One of the shapes of which a domain is put together.</summary>
/// <param name="Shape">The body by itself.</param>
/// <param name="Name">The region of which it is a part, if any.</param>
/// <param name="Label">What messages call it.</param>
internal sealed record Body(Domain Shape, string? Name, string Label)
{
    public Domain Shape { get; } = Shape ?? throw new ArgumentNullException(nameof(Shape));

    /// <summary>Whether the shape is taken out of the body round it.</summary>
    public bool IsCavity { get; init; }

    /// <summary>A body that messages call by its name or, without one, by its place.</summary>
    public static Body Named(Domain shape, string? name) =>
        new(shape, name, name is null ? $"the body at {shape.Bounds.Centre.ToString(shape.Dimension)}" : $"\"{name}\"");

    /// <summary>Both labels, with the places if the labels are the same.</summary>
    public static string Pair(Body first, Body second) => first.Label != second.Label
        ? $"{first.Label} and {second.Label}"
        : $"the parts of {first.Label} at {Place(first)} and {Place(second)}";

    private static string Place(Body body) => body.Shape.Bounds.Centre.ToString(body.Shape.Dimension);
}
