using FastGfdm.Cells;

namespace FastGfdm.Terms;

/// <summary>
/// The boundaries that give a total inflow. Each wall face gets its share by area, so the total is exact on any cloud. A link's
/// weight is that share and its value is the total, so a new total rebuilds nothing.
/// </summary>
internal sealed class FlowTerm(ControlVolumes cells, BoundaryConditions conditions, WallContacts contacts) : IWallTerm, ICellTerm
{
    private readonly List<int> _points = [];
    private double[] _areas = [];

    public Inputs MatrixDependsOn => Inputs.Boundaries;

    public void MeasureWalls()
    {
        _points.Clear();
        if (!Array.Exists(conditions.Entries, entry => entry.Kind == BoundaryKind.Flow))
            return;
        cells.EnsureAlongWalls();
        _areas = new double[conditions.Entries.Length];
        for (int index = 0; index < cells.WallFaces.Length; index++)
        {
            if (ContactOf(index) is not WallContact wall || !IsFlow(wall))
                continue;
            _areas[wall.Condition.Entry] += wall.Face.Area;
            _points.Add(wall.Face.Point);
        }
        cells.Partition.Sum(_areas);

        foreach ((int place, Boundary entry) in conditions.Entries.Index())
        {
            if (entry.Kind == BoundaryKind.Flow && _areas[place] == 0)
            {
                throw new InvalidInputException($"{entry.Describe(place)} has no area to spread its flow over: "
                    + "later boundaries cover it, or it is too narrow for this h");
            }
        }
    }

    /// <summary>A least-squares row has no true area.</summary>
    public void MarkCells(Span<bool> needed)
    {
        foreach (int point in _points)
            needed[point] = true;
    }

    public void AddLinks(in WallContact wall, WallLinks links)
    {
        if (IsFlow(wall))
            links.Add(wall.Face.Point, wall.Condition, wall.Face.Area / _areas[wall.Condition.Entry], leaks: false);
    }

    private bool IsFlow(in WallContact wall) => conditions.Entries[wall.Condition.Entry].Kind == BoundaryKind.Flow;

    /// <summary>Null for a face that no term is asked about: insulated, of a ghost, or Dirichlet like its point.</summary>
    private WallContact? ContactOf(int index)
    {
        BoundaryFace face = cells.WallFaces[index];
        BoundarySite condition = contacts.ConditionOn(face);
        bool isHeld = conditions.IsDirichlet(condition.Entry) && conditions.DirichletPoints.BinarySearch(face.Point) >= 0;
        return isHeld || !cells.Partition.Owns(cells.Cloud, face.Point) ? null : contacts.Find(index, condition);
    }
}
