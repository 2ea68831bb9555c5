using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Results;

/// <summary>
/// Measures the flow through each boundary entry from the control volumes along the walls, with the equation's own terms. The volume of
/// a Dirichlet point takes in what its balance lacks, so the flows of a conservative scheme add up to the production.
/// </summary>
internal sealed class FlowMeter(
    DiscreteEquation equation, ControlVolumes cells, TermList terms, BoundaryConditions conditions, WallContacts contacts)
{
    private const int Height = SlicedRows.Height;

    private readonly SortedCloud _cloud = cells.Cloud;

    /// <summary>The flow into the domain through each entry, over all processes. η is for volumes in which two entries meet.</summary>
    public double[] Measure(in State u, double[] diffusivity)
    {
        cells.EnsureAlongWalls();
        bool[] isHeld = new bool[_cloud.PaddedCount];
        foreach (int point in conditions.DirichletPoints)
            isHeld[point] = cells.Partition.Owns(_cloud, point);

        var rows = new Balances(WeightsOf(isHeld), new WallLinks(conditions, cells.Workers)) { Volumes = cells.Volumes };
        ILookup<int, HeldWall> heldWalls = AddWalls(rows, isHeld);
        double[] inflow = Buffers.Allocate<double>(_cloud.PaddedCount);
        equation.Inflow(rows, u, inflow);

        double[] flows = new double[conditions.Entries.Length];
        foreach (ref readonly WallLink link in rows.Links.All)
            flows[rows.Links.Sites[link.Site].Entry] += rows.Links.Inflow(link, u);
        foreach (WallContact wall in rows.DeferredWalls)
            flows[wall.Condition.Entry] += terms.DeferredWallInflow(wall, u);

        List<int> shared = [];
        foreach ((int place, int point) in conditions.DirichletPoints.Index())
        {
            int[] entries = [.. heldWalls[point].Select(wall => wall.Entry).Distinct()];
            if (entries.Length > 1)
                shared.Add(point);
            else if (isHeld[point])
                flows[entries.FirstOrDefault(conditions.DirichletSites[place].Entry)] -= inflow[point];
        }
        Point[] fluxes = OneSidedFlux.At(_cloud, cells.Workers, shared, diffusivity, u.High, u.Low);
        foreach ((int point, Point flux) in shared.Zip(fluxes))
            ShareOut(-inflow[point], flux, [.. heldWalls[point]], flows);

        cells.Partition.Sum(flows);
        return flows;
    }

    /// <summary>Where entries meet in a volume, each wall gets what the flux sends through it, and the rest is shared by area.</summary>
    private static void ShareOut(double lack, Point flux, HeldWall[] walls, double[] flows)
    {
        double Through(HeldWall wall) => -wall.Face.Area * Point.Dot(flux, wall.Face.Normal);
        double restPerArea = (lack - walls.Sum(Through)) / walls.Sum(wall => wall.Face.Area);
        foreach (HeldWall wall in walls)
            flows[wall.Entry] += Through(wall) + restPerArea * wall.Face.Area;
    }

    /// <summary>The terms' weights on the faces of some volumes. Other rows of the same slices come with them, and mean nothing.</summary>
    private SlicedRows WeightsOf(bool[] wanted)
    {
        terms.PrepareWeights(wanted);
        SlicedRows faces = cells.Faces;
        int[] slices = [.. Enumerable.Range(0, _cloud.SliceCount).Where(slice => wanted.AsSpan(slice * Height, Height).Contains(true))];
        var weights = new SlicedRows(hasValues: true);
        weights.Reset(_cloud.Count, slices.Sum(slice => (long)faces.Width[slice] * Height));
        var batch = new SliceBatch();
        foreach (int slice in slices)
        {
            batch.Add(slice, faces.Width[slice], out Span<int> columns, out Span<double> values);
            faces.Columns.AsSpan(faces.Start[slice], columns.Length).CopyTo(columns);
            terms.WriteWeights(slice, values);
            weights.Write(batch);
        }
        return weights;
    }

    /// <summary>Lets the terms act on every wall face but the Dirichlet walls of Dirichlet points, which it returns by point.</summary>
    private ILookup<int, HeldWall> AddWalls(Balances rows, bool[] isHeld)
    {
        List<HeldWall> held = [];
        rows.ClearWalls();
        for (int index = 0; index < cells.WallFaces.Length; index++)
        {
            BoundaryFace face = cells.WallFaces[index];
            BoundarySite condition = contacts.ConditionOn(face);
            if (isHeld[face.Point] && conditions.IsDirichlet(condition.Entry))
                held.Add(new HeldWall(condition.Entry, face));
            else
                rows.AddWall(contacts.Find(index, condition), terms);
        }
        rows.Links.ReadValues();
        return held.ToLookup(wall => wall.Face.Point);
    }

    private readonly record struct HeldWall(int Entry, BoundaryFace Face);
}
