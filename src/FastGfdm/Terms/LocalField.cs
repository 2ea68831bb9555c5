using FastGfdm.Geometry;

namespace FastGfdm.Terms;

/// <summary>
/// What a unit of volume consumes less what it produces, <c>c u − f</c>, with the coefficients that turn it into a curvature.
/// </summary>
internal readonly record struct Consumption(double Net, double Diffusivity, double Rate)
{
    /// <summary>
    /// <c>∂²u/∂n²</c> across a piece, for a step whose square across it is given. A strong reaction confines the bend to a skin, and the
    /// second part of the denominator keeps the sag below the change that the reaction allows.
    /// </summary>
    public double Curvature(double squaredStep) => Net / (Diffusivity + Rate * squaredStep);
}

/// <summary><c>u</c> within one piece, by the step from its unknown.</summary>
internal readonly record struct LocalField(double Value, Point Gradient, SymmetricTensor Bending, Consumption Consumption)
{
    public double At(Point step)
    {
        double squared = Point.Dot(step, Bending * step);
        return Value + Point.Dot(Gradient, step) + 0.5 * Consumption.Curvature(squared) * squared;
    }

    public Point GradientAt(Point step) => Gradient + Consumption.Curvature(Point.Dot(step, Bending * step)) * (Bending * step);
}
