namespace FastGfdm.Terms;

/// <summary>What a unit of a wall lets in under a condition that is not linear in <c>u</c>, or whose coefficient changes in time.</summary>
/// <param name="Entry">The condition.</param>
/// <param name="Site">The place on the wall.</param>
/// <param name="Time">The time.</param>
/// <param name="Diffusivity">η behind the wall.</param>
internal readonly record struct WallLaw(Boundary Entry, Site Site, double Time, double Diffusivity)
{
    /// <summary>The Stefan-Boltzmann constant, in W/(m² K⁴).</summary>
    public const double StefanBoltzmann = 5.670374419e-8;

    /// <summary>From far above, Newton's method on <c>u⁴</c> gains only a quarter in each step.</summary>
    private const int MostSteps = 200;

    private const double Settled = 1e-14;

    /// <summary>The first of the condition's numbers that is out of its range at a <c>u</c>, if any.</summary>
    public (string What, double Value, string Requirement)? FaultAt(double u)
    {
        if (Read(Entry.Value, u) is double value && !double.IsFinite(value))
            return ("value", value, "finite");
        if (Entry.Coefficient is { } coefficient && Read(coefficient, u) is double film and not (>= 0 and <= double.MaxValue))
            return ("Robin coefficient", film, "zero or positive, and finite");
        if (Entry.Radiating is not var (emissivity, ambient))
            return null;
        if (Read(emissivity, u) is double share and not (>= 0 and <= 1))
            return ("emissivity", share, "from 0 to 1");
        if (Read(ambient, u) is double kelvin and not (>= 0 and <= double.MaxValue))
            return ("radiation's ambient", kelvin, "in kelvin, and not negative");
        return double.IsFinite(Inflow(u)) ? null : ("inflow", Inflow(u), "finite");
    }

    public double Inflow(double u)
    {
        double value = Read(Entry.Value, u);
        double inflow = Entry.Kind switch
        {
            BoundaryKind.Neumann => Diffusivity * value,
            BoundaryKind.Robin => Read(Entry.Coefficient!, u) * (value - u),
            _ => value,
        };
        if (Entry.Radiating is not var (emissivity, ambient))
            return inflow;

        // Odd in u, so that a trial value below zero is pulled back up.
        return inflow + Read(emissivity, u) * StefanBoltzmann * (Fourth(Read(ambient, u)) - Math.CopySign(Fourth(u), u));
    }

    /// <summary>How fast the inflow falls as <c>u</c> rises; zero if it does not.</summary>
    public double Film(double u)
    {
        double step = SlopeTerm.Increment * (u == 0 ? 1 : Math.Abs(u));
        double film = (Inflow(u - step) - Inflow(u + step)) / (2 * step);
        return film is > 0 and <= double.MaxValue ? film : 0;
    }

    /// <summary><c>u</c> on the wall, where the inflow equals what a resistance passes on to a point behind it.</summary>
    public double OnWall(double behind, double resistance)
    {
        double u = behind;
        for (int step = 0; resistance > 0 && step < MostSteps; step++)
        {
            double change = (behind + resistance * Inflow(u) - u) / (1 + resistance * Film(u));
            if (!(Math.Abs(change) > Settled * Math.Abs(u)))
                break;
            u += change;
        }
        return u;
    }

    private static double Fourth(double u) => u * u * (u * u);

    private double Read(Field field, double u) => Law.At(field, Site, u, Time);
}
