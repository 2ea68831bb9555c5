using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Schemes;

/// <summary>
/// Measures <c>∫ η ∂u/∂n</c> over each boundary entry from the cells along the boundary. A Dirichlet cell takes in what its balance
/// lacks, so the flows of a conservative scheme add up to the source. It takes <c>u</c> as the sum of a head and a tail.
/// </summary>
internal sealed class FlowMeter(Discretization system, double[] head, double[] tail)
{
    private readonly SortedCloud _cloud = system.Cloud;
    private readonly BoundaryConditions _conditions = system.Conditions;
    private readonly double[] _diffusivity = system.Coefficients.Diffusivity.Values;
    private readonly double[] _flows = new double[system.Conditions.Entries.Length];

    /// <summary>The flow into the domain through each entry.</summary>
    public double[] Measure()
    {
        bool[] dirichlet = BuildCells();
        var terms = new BoundaryTerms(_cloud, _conditions, system.Workers);
        terms.Reset();
        List<(int Entry, BoundaryFace Face)> held = [];
        foreach (ref readonly BoundaryFace face in system.Cells.BoundaryFaces)
        {
            BoundarySite condition = terms.ConditionOn(face);
            if (dirichlet[face.Point] && _conditions.IsDirichlet(condition.Entry))
                held.Add((condition.Entry, face));
            else if (IsOwned(face.Point))
                terms.AddFace(face, condition, _diffusivity[face.Point]);
        }
        terms.ReadValues();

        double[] lack = [.. _conditions.DirichletPoints.Select(point => dirichlet[point] ? Outflow(point) : 0)];
        foreach (ref readonly BoundaryTerm term in terms.All)
        {
            double inflow = terms.Inflow(term, head, tail);
            _flows[terms.Sites[term.Site].Entry] += inflow;
            if (dirichlet[term.Row])
                lack[_conditions.PlaceOf(term.Row)] -= inflow;
        }
        ShareOut(lack, held.ToLookup(wall => wall.Face.Point));
        return [.. _flows.Select(system.Partition.Sum)];
    }

    private bool IsOwned(int point) => system.Partition.Owns(_cloud, point);

    private double Difference(int j, int i) => head[j] - head[i] + (tail[j] - tail[i]);

    /// <summary>Builds every cell that touches the boundary, and marks the Dirichlet ones.</summary>
    private bool[] BuildCells()
    {
        bool[] wanted = new bool[_cloud.PaddedCount];
        foreach (int point in _conditions.Points)
            wanted[point] = IsOwned(point);
        system.Cells.Ensure(wanted);

        // Where boundary points are sparse, the cells of inner points reach the boundary too.
        if (_cloud.Domain is Domain domain && !CellsCover(domain))
        {
            for (int slice = 0; slice < _cloud.SliceCount; slice++)
            {
                bool near = _cloud.MayTouchWall(slice);
                for (int i = slice * SlicedRows.Height; near && i < Math.Min((slice + 1) * SlicedRows.Height, _cloud.Count); i++)
                    wanted[i] = IsOwned(i);
            }
            system.Cells.Ensure(wanted);
        }

        Array.Clear(wanted);
        foreach (int point in _conditions.DirichletPoints)
            wanted[point] = IsOwned(point);
        system.FaceWeights.Prepare(wanted);
        return wanted;
    }

    private bool CellsCover(Domain domain)
    {
        double whole = 0, covered = 0;
        foreach (ref readonly var facet in domain.Facets)
            whole += facet.Measure;
        foreach (ref readonly BoundaryFace face in system.Cells.BoundaryFaces)
            covered += face.Area;
        return covered > (1 - 1e-9) * whole;
    }

    /// <summary>What leaves a cell for its neighbours or by reaction, less its source.</summary>
    private double Outflow(int point)
    {
        double outflow =
            system.Cells.Volumes[point] * (system.Coefficients.Reaction[point] * head[point] - system.Coefficients.Source[point]);
        foreach (int position in system.Cells.Faces.Row(point))
            outflow -= system.FaceWeights.At(point, position) * Difference(system.Cells.Faces.Columns[position], point);
        return outflow;
    }

    /// <summary>
    /// Credits each Dirichlet cell's inflow to its entry. Where two entries meet in a cell, each wall gets what the gradient sends
    /// through it, and the rest is shared by area.
    /// </summary>
    private void ShareOut(double[] inflows, ILookup<int, (int Entry, BoundaryFace Face)> walls)
    {
        List<int> shared = [];
        foreach ((int place, int point) in _conditions.DirichletPoints.Index())
        {
            if (walls[point].DistinctBy(wall => wall.Entry).Skip(1).Any())
                shared.Add(point);
            else
                _flows[walls[point].Select(wall => wall.Entry).FirstOrDefault(_conditions.DirichletSites[place].Entry)] += inflows[place];
        }

        Point[] fluxes = OneSidedFlux.At(_cloud, system.Workers, shared, _diffusivity, head, tail);
        foreach ((int point, Point flux) in shared.Zip(fluxes))
        {
            double Through(BoundaryFace face) => -face.Area * Point.Dot(flux, face.Normal);
            double rest = (inflows[_conditions.PlaceOf(point)] - walls[point].Sum(wall => Through(wall.Face)))
                / walls[point].Sum(wall => wall.Face.Area);
            foreach ((int entry, BoundaryFace face) in walls[point])
                _flows[entry] += Through(face) + rest * face.Area;
        }
    }
}
