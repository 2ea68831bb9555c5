namespace FastGfdm.Clouds;

/// <summary>The interaction radius h: the field if there is one, else the constant.</summary>
internal readonly record struct Spacing(double Constant, Field? Varying)
{
    public double At(Point p)
    {
        double h = Varying is null ? Constant : Varying(new Site(p));
        return h > 0 && h < double.PositiveInfinity ? h : throw Refusal(h, p);
    }

    private InvalidInputException Refusal(double h, Point p) => Varying is null
        ? InvalidInputException.Because($"h is {h}; it must be positive and finite.")
        : InvalidInputException.Because($"h is {h} at {p}; it must be positive and finite.");
}
