using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>
/// Raises the doubt in volumes at singular places. There one gradient can fit the fluxes of a field that is wholly wrong, but it differs
/// from the gradients next to it. Such places lie only on walls and interfaces. An instance serves one thread.
/// </summary>
internal sealed class Singularities(Couplings couplings, double[] diffusivity)
{
    /// <summary>η must differ by this factor to make an interface.</summary>
    public const double Jump = 1.2;

    /// <summary>A volume does not resolve its field if the square of the gradient's change is this share of the gradient's.</summary>
    private const double Unresolved = 0.15;

    /// <summary>Measured at re-entrant corners, the edges of electrodes and wells: the error's energy, over that of the change.</summary>
    private const double AtCorner = 0.6;

    /// <summary>Beyond this contrast, a flow through a point of contact is wholly wrong on any usual cloud.</summary>
    private const double LargestContrast = 1000;

    private readonly List<(int Point, double Weight)> _near = [], _further = [];

    /// <summary>The energy of a field's error in a volume at a wall or an interface, beyond its misfit.</summary>
    public double Doubt(int i, in State field, Point[] gradients, double energy)
    {
        double squared = gradients[i].LengthSquared;
        (double change, double total) = (0, 0);
        var stiff = new StiffNeighbours();
        List(i, _near);
        foreach ((int j, double weight) in _near)
        {
            stiff.Add(field.Difference(j, i), diffusivity[j] / diffusivity[i]);
            if (Math.Max(diffusivity[j] / diffusivity[i], diffusivity[i] / diffusivity[j]) > Jump || gradients[j] == default)
                continue;
            change += weight * Math.Min(4, (gradients[j] - gradients[i]).LengthSquared / squared);
            total += weight;
            List(j, _further);
            foreach ((int k, _) in _further)
                stiff.Add(field.Difference(k, i), diffusivity[k] / diffusivity[i]);
        }
        if (!(total > 0 && squared > 0))
            return 0;
        double turn = change / total;
        return AtCorner * stiff.Contact * Math.Min(1, turn / Unresolved) * turn * energy;
    }

    private void List(int point, List<(int Point, double Weight)> neighbours)
    {
        couplings.List(point, neighbours);
        couplings.AddAcrossCutFaces(point, neighbours);
    }

    /// <summary>The values of the field in the better conductors round a volume.</summary>
    private struct StiffNeighbours()
    {
        private double _lowest = double.PositiveInfinity, _highest = double.NegativeInfinity, _largestRise, _contrast = 1;

        /// <summary>
        /// Two good conductors at different values may touch in a point, as on a checkerboard. They then exchange a flow that goes with the
        /// geometric mean of the two η, and that no face carries. This is the factor by which that raises the error.
        /// </summary>
        public readonly double Contact
        {
            get
            {
                double gap = _contrast > 1 && _largestRise > 0 ? Math.Min(1, (_highest - _lowest) / _largestRise) : 0;
                return 1 + gap * gap * Math.Sqrt(Math.Min(_contrast, LargestContrast));
            }
        }

        public void Add(double rise, double contrast)
        {
            _largestRise = Math.Max(_largestRise, Math.Abs(rise));
            if (contrast > Jump)
                (_lowest, _highest, _contrast) = (Math.Min(_lowest, rise), Math.Max(_highest, rise), Math.Max(_contrast, contrast));
        }
    }
}
