using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Geometry.Materials;

namespace FastGfdm.Terms;

/// <summary>
/// The powers of materials. Each is divided by the sum of the control volumes that it heats, so its total is exact on any cloud.
/// </summary>
/// <param name="cells">The volumes.</param>
/// <param name="materials">The materials, some of which have a power.</param>
/// <param name="givenSource">f. A host that replaces it replaces the powers too.</param>
/// <param name="moment">The time, for powers that have a factor.</param>
internal sealed class PowerTerm(ControlVolumes cells, MaterialMap materials, Coefficient givenSource, Moment moment)
    : IVolumeTerm, ICellTerm
{
    private const int Unheated = -1;

    private readonly SortedCloud _cloud = cells.Cloud;
    private readonly double[] _densities = new double[materials.Materials.Length];

    /// <summary>The same before the factor of each.</summary>
    private readonly double[] _fullDensities = new double[materials.Materials.Length];

    /// <summary>For each point, the material whose power heats it.</summary>
    private int[] _heaters = [];

    private bool IsActive => materials.HasPowers && ReferenceEquals(givenSource.Field, materials.Source);

    public void Update(Inputs changed)
    {
        if (!IsActive)
            return;
        if ((changed & Inputs.Points) != 0)
            SpreadPowers();
        for (int number = 0; number < _densities.Length; number++)
            _densities[number] = _fullDensities[number] * Factor(materials.Materials[number]);
    }

    private double Factor(PlacedMaterial placed)
    {
        if (placed.Material.PowerFactor is not { } law)
            return 1;
        if (!moment.IsTransient)
            throw new InvalidInputException(
                $"the power of {placed.Label} depends on the time, but the problem is steady; solve it in time");
        double factor = Law.At(law, default, 0, moment.Time);
        return double.IsFinite(factor)
            ? factor
            : throw InvalidInputException.Because($"the power of {placed.Label} is {factor}{moment.When}; it must be finite");
    }

    private void SpreadPowers()
    {
        FindHeaters();
        double[] volumes = HeatedVolumes();
        foreach ((int number, PlacedMaterial placed) in materials.Materials.Index())
        {
            if (placed.Material.Power is not double power || power == 0)
                continue;
            _fullDensities[number] = power / volumes[number];
            if (!double.IsFinite(_fullDensities[number]))
            {
                throw new InvalidInputException($"{placed.Label} has no volume to spread its power over: "
                    + "later materials with a source or a power cover it, or it is too small for this h");
            }
        }
    }

    /// <summary>A least-squares row has no true volume.</summary>
    public void MarkCells(Span<bool> needed)
    {
        if (!IsActive)
            return;
        for (int i = 0; i < _cloud.Count; i++)
            needed[i] |= _heaters[i] != Unheated;
    }

    public void AddSource(Chunk rows, Span<double> source)
    {
        if (!IsActive)
            return;
        for (int i = rows.Start; i < rows.End; i++)
            source[i - rows.Start] += _heaters[i] == Unheated ? 0 : _densities[_heaters[i]];
    }

    private void FindHeaters()
    {
        Buffers.Reserve(ref _heaters, _cloud.PaddedCount).AsSpan(_cloud.Count.._cloud.PaddedCount).Fill(Unheated);
        cells.Workers.For(_cloud.Count, SortedCloud.Grain, chunk =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                int giver = materials.SourceGiver(_cloud.SiteAt(i));
                _heaters[i] = giver >= 0 && materials.Materials[giver].Material.Power is not null ? giver : Unheated;
            }
        });
    }

    /// <summary>By material, over all processes.</summary>
    private double[] HeatedVolumes()
    {
        bool[] isHeated = new bool[_cloud.PaddedCount];
        for (int i = 0; i < _cloud.Count; i++)
            isHeated[i] = _heaters[i] != Unheated && cells.Partition.Owns(_cloud, i);
        cells.Ensure(isHeated);

        double[] volumes = new double[_densities.Length];
        for (int i = 0; i < _cloud.Count; i++)
        {
            if (isHeated[i])
                volumes[_heaters[i]] += cells.Volumes[i];
        }
        cells.Partition.Sum(volumes);
        return volumes;
    }
}
