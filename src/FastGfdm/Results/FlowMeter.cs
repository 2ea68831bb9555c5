using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Results;

/// <summary>What holds on a wall face.</summary>
/// <param name="Condition">The entry, and the place.</param>
/// <param name="Depth">How far the volume's unknown lies behind it.</param>
/// <param name="Inflow">What the links let in.</param>
/// <param name="Leak">How much less they would let in for each unit that the unknown were higher.</param>
/// <param name="Fixed">The value of <c>u</c>, if the condition gives it.</param>
/// <param name="Deferred">What the deferred terms let in.</param>
internal readonly record struct WallFlow(
    BoundarySite Condition, double Depth = 0, double Inflow = 0, double Leak = 0, double? Fixed = null, double Deferred = 0);

/// <summary>What passes the boundary.</summary>
/// <param name="ByEntry">The flow into the domain through each entry, over all processes.</param>
/// <param name="Gross">The integral of its magnitude over the whole boundary.</param>
/// <param name="Walls">For each of this process's <see cref="ControlVolumes.WallFaces"/>.</param>
internal sealed record BoundaryFlows(double[] ByEntry, double Gross, WallFlow[] Walls);

/// <summary>
/// Measures the flow through each boundary entry from the control volumes along the walls, with the equation's own terms. The volume of
/// a Dirichlet point takes in what its balance lacks, so the flows of a conservative scheme add up to the production.
/// </summary>
internal sealed class FlowMeter(
    DiscreteEquation equation, ControlVolumes cells, TermList terms, BoundaryConditions conditions, WallContacts contacts)
{
    private const int Height = SlicedRows.Height;

    private readonly SortedCloud _cloud = cells.Cloud;

    /// <summary>η is for volumes in which two entries meet. Collective.</summary>
    public BoundaryFlows Measure(in State u, double[] diffusivity)
    {
        cells.EnsureAlongWalls();
        bool[] isHeld = new bool[_cloud.PaddedCount];
        foreach (int point in conditions.DirichletPoints)
            isHeld[point] = cells.Partition.Owns(_cloud, point);

        var rows = new Balances(WeightsOf(isHeld), new WallLinks(conditions, cells.Workers)) { Volumes = cells.Volumes };
        var walls = new WallFlow[cells.WallFaces.Length];
        ILookup<int, HeldWall> heldWalls = AddWalls(rows, isHeld, u, walls);
        double[] inflow = Buffers.Allocate<double>(_cloud.PaddedCount);
        equation.Inflow(rows, u, inflow);

        double[] flows = new double[conditions.Entries.Length];
        foreach (ref readonly WallLink link in rows.Links.All)
            flows[rows.Links.Sites[link.Site].Entry] += rows.Links.Inflow(link, u);
        foreach (WallContact wall in rows.DeferredWalls)
        {
            walls[wall.Index] = walls[wall.Index] with { Deferred = terms.DeferredWallInflow(wall, u) };
            flows[wall.Condition.Entry] += walls[wall.Index].Deferred;
        }

        double gross = walls.Sum(wall => Math.Abs(wall.Inflow));
        List<int> shared = [];
        foreach ((int place, int point) in conditions.DirichletPoints.Index())
        {
            gross += isHeld[point] ? Math.Abs(inflow[point]) : 0;
            int[] entries = [.. heldWalls[point].Select(wall => wall.Entry).Distinct()];
            if (entries.Length > 1)
                shared.Add(point);
            else if (isHeld[point])
                flows[entries.FirstOrDefault(conditions.DirichletSites[place].Entry)] -= inflow[point];
        }
        Point[] fluxes = new OneSidedFlux(_cloud, cells.Workers, new PointValues(u.High, u.Low, diffusivity), () => cells).At(shared);
        foreach ((int point, Point flux) in shared.Zip(fluxes))
            ShareOut(-inflow[point], flux, [.. heldWalls[point]], flows);

        cells.Partition.Sum(flows);
        return new BoundaryFlows(flows, cells.Partition.Sum(gross), walls);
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
    private ILookup<int, HeldWall> AddWalls(Balances rows, bool[] isHeld, in State u, WallFlow[] walls)
    {
        List<HeldWall> held = [];
        int[] firstLink = new int[walls.Length + 1];
        rows.ClearWalls();
        for (int index = 0; index < walls.Length; index++)
        {
            BoundaryFace face = cells.WallFaces[index];
            BoundarySite condition = contacts.ConditionOn(face);
            walls[index] = new WallFlow(condition);
            if (isHeld[face.Point] && conditions.IsDirichlet(condition.Entry))
            {
                held.Add(new HeldWall(condition.Entry, face));
                walls[index] = new WallFlow(condition, Fixed: HeldValue(face.Point, condition, u));
            }
            else if (contacts.Find(index, condition) is WallContact contact)
            {
                rows.AddWall(contact, terms);
                walls[index] = new WallFlow(contact.Condition, contact.Depth);
            }
            firstLink[index + 1] = rows.Links.All.Length;
        }

        rows.Links.ReadValues();
        for (int index = 0; index < walls.Length; index++)
        {
            foreach (ref readonly WallLink link in rows.Links.All[firstLink[index]..firstLink[index + 1]])
                walls[index] = With(walls[index], link, rows.Links, u);
        }
        return held.ToLookup(wall => wall.Face.Point);
    }

    private WallFlow With(WallFlow wall, in WallLink link, WallLinks links, in State u) => wall with
    {
        Inflow = wall.Inflow + links.Inflow(link, u),
        Leak = wall.Leak + (link.Leaks ? link.Weight : 0),
        Fixed = conditions.IsDirichlet(wall.Condition.Entry) ? links.Values[link.Site] : null,
    };

    /// <summary>Where two entries meet, the point has the value of one, and the other's wall keeps its own.</summary>
    private double HeldValue(int point, BoundarySite condition, in State u)
    {
        if (conditions.DirichletSites[conditions.PlaceOf(point)].Entry == condition.Entry)
            return u.High[point];
        double own = conditions.Read(condition);
        return double.IsFinite(own) ? own : u.High[point];
    }

    private readonly record struct HeldWall(int Entry, BoundaryFace Face);
}
