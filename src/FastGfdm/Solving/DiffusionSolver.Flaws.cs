using FastGfdm.Clouds;

namespace FastGfdm;

public sealed partial class DiffusionSolver
{
    /// <summary>A note names no more points than this.</summary>
    private const int MostNamedFlaws = 3;

    private int[] _repairedPoints = [];

    /// <summary>
    /// With <see cref="SolverOptions.CarryOn"/>, the numbers of the flawed points, ascending. Drops and jets are known after a solve.
    /// </summary>
    public int[] FlawedPoints()
    {
        IEnumerable<int> loose = Enumerable.Range(0, _report is null || !_options.CarryOn ? 0 : Cloud.Count).Where(Cells.IsLoose);
        return [.. _repairedPoints.Union(loose.Select(point => Cells.Cloud.HostIndex[point])).Order()];
    }

    private PointCloud RepairIfAsked(PointCloud cloud, Partition partition)
    {
        if (!_options.CarryOn)
            return cloud;
        if (partition.OwnedCount != int.MaxValue)
            throw new InvalidInputException("method.carry_on works in one process only");
        (cloud, _repairedPoints) = CloudRepair.Of(cloud);
        return cloud;
    }

    private void AllowFlaws()
    {
        System.Constraints.Floating.MayBeUnbalanced = _options.RemoveMean ? _ => true : _options.CarryOn ? Cells.IsLoose : null;
        Cells.KeepsLoosePoints = _options.CarryOn;

        // A strong row would reach across the air to a drop.
        if (_options.CarryOn)
            LeastSquares?.GiveUpStrongRows();
    }

    private IEnumerable<string> NotesOnFlaws(int[] flawed)
    {
        string names = string.Join(", ", flawed.Take(MostNamedFlaws).Select(Cloud.Describe));
        if (flawed.Length > 0)
            yield return FormattableString.Invariant($"the solve carried on in spite of flawed points, {flawed.Length} in all: {names}");
    }
}
