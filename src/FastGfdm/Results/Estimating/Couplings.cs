using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>
/// The points that each row ties its own to along the straight line between them, Dirichlet points included, with the weights' sizes.
/// These are the faces of whole cells, or the stencils of least-squares rows, so an estimate needs no cell that the scheme did not.
/// </summary>
internal sealed class Couplings
{
    private readonly ControlVolumes _cells;
    private readonly SystemRows _rows;
    private readonly double[] _diffusivity;
    private readonly BoundaryConditions _conditions;

    /// <summary>
    /// The links that replaced each row's weights to Dirichlet points, as a chain: the first of a row, and the next of a link.
    /// </summary>
    private readonly int[] _firstLink = [], _nextLink = [];

    public Couplings(ControlVolumes cells, SystemRows rows, BoundaryConditions conditions, double[] diffusivity)
    {
        (_cells, _rows, _conditions, _diffusivity) = (cells, rows, conditions, diffusivity);
        if (cells.Cut is not null)
            return;
        (_firstLink, _nextLink) = (new int[cells.Cloud.Count], new int[rows.Links.All.Length]);
        Array.Fill(_firstLink, -1);
        for (int link = 0; link < _nextLink.Length; link++)
        {
            ref readonly WallLink tie = ref rows.Links.All[link];
            if (tie.Site < conditions.DirichletPoints.Count)
                (_nextLink[link], _firstLink[tie.Row]) = (_firstLink[tie.Row], link);
        }
    }

    /// <summary>Replaces a list by the neighbours of a point. One that has no row has none.</summary>
    public void List(int row, List<(int Point, double Weight)> neighbours)
    {
        neighbours.Clear();
        if (!_rows.HasRow(row))
            return;
        bool isCut = _cells.Cut is not null;
        SlicedRows entries = isCut ? _cells.Faces : _rows.Matrix.Rows;
        foreach (int position in entries.Row(row))
        {
            if (entries.Values[position] != 0)
                neighbours.Add((entries.Columns[position],
                    isCut ? _cells.FaceWeight(row, position, _diffusivity) : Math.Abs(entries.Values[position])));
        }
        for (int link = isCut ? -1 : _firstLink[row]; link >= 0; link = _nextLink[link])
            neighbours.Add((_conditions.DirichletPoints[_rows.Links.All[link].Site], Math.Abs(_rows.Links.All[link].Weight)));
    }

    /// <summary>Adds the volumes that a point shares cut faces with.</summary>
    public void AddAcrossCutFaces(int row, List<(int Point, double Weight)> neighbours)
    {
        foreach (int side in _cells.Cut is null ? [] : _cells.Cut.Sides(row))
        {
            CutFace face = _cells.Cut!.SeenFrom(side);
            neighbours.Add((face.Front.Node, _diffusivity[row] * face.Area / (face.Back.Depth + face.Front.Depth)));
        }
    }
}
