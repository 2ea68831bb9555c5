using FastGfdm.Clouds;
using FastGfdm.Geometry.Laws;

namespace FastGfdm.Terms;

/// <summary>What the boundary conditions let in through the walls. Each form is exact for a linear <c>u</c>.</summary>
internal sealed class BoundaryTerm(
    SortedCloud cloud, BoundaryConditions conditions, WallContacts contacts, Coefficient diffusivity, Moment moment) : IWallTerm
{
    public Inputs MatrixDependsOn => Inputs.Boundaries | Inputs.Diffusivity;

    public void AddLinks(in WallContact wall, WallLinks links)
    {
        int row = wall.Face.Point;
        double area = wall.Face.Area;
        switch (conditions.Entries[wall.Condition.Entry].Kind)
        {
            case var _ when conditions.Entries[wall.Condition.Entry].NeedsLinearizing:
                AddLinearized(wall, links);
                break;
            case BoundaryKind.Dirichlet:
                BoundarySite foot = contacts.Foot(wall);
                double behind = diffusivity.DependsOnU ? diffusivity.Mean(row, moment.U[row], conditions.ValueAt(foot)) : diffusivity[row];
                links.Add(row, foot, behind * area / wall.Depth, leaks: true);
                break;
            case BoundaryKind.Robin:
                // The film and the material between the point and the wall are resistances in series.
                double film = RobinCoefficient(wall.Condition);
                links.Add(row, contacts.Foot(wall), film * area / (1 + film * wall.Depth / diffusivity[row]), leaks: true);
                break;
            default:
                AddNatural(row, wall.Condition, area, links);
                break;
        }
    }

    /// <summary>Adds <c>area · η ∂u/∂n</c> for a point that lies in the wall. A total is left to <see cref="FlowTerm"/>.</summary>
    public void AddNatural(int row, BoundarySite condition, double area, WallLinks links)
    {
        if (condition.Entry < 0 || conditions.Entries[condition.Entry].Kind == BoundaryKind.Flow)
            return;
        BoundaryKind kind = conditions.Entries[condition.Entry].Kind;
        double factor = kind switch
        {
            BoundaryKind.Neumann => diffusivity[row],
            BoundaryKind.Robin => RobinCoefficient(condition),
            _ => 1,
        };
        links.Add(row, condition, area * factor, leaks: kind == BoundaryKind.Robin);
    }

    /// <summary>Newton's linearization: a film and an ambient that give the true inflow and its slope at the moment's <c>u</c>.</summary>
    private void AddLinearized(in WallContact wall, WallLinks links)
    {
        (int row, BoundarySite foot) = (wall.Face.Point, contacts.Foot(wall));
        Boundary entry = conditions.Entries[foot.Entry];
        var law = new WallLaw(entry, foot.Site, moment.Time, diffusivity[row]);
        double resistance = wall.Depth / diffusivity[row], u = law.OnWall(moment.U[row], resistance);
        (double inflow, double film) = (law.Inflow(u), law.Film(u));
        if (law.FaultAt(u) is var (what, value, requirement))
        {
            if ((entry.LinksRead & LawInputs.U) == 0)
                throw conditions.Refusal(foot, what, value, requirement);
            moment.Blame(cloud, row, $"the {what} of {entry.Describe(foot.Entry)}", value, u, requirement);
            (inflow, film, u) = (0, 1, moment.U[row]);
        }
        if (double.IsFinite(inflow / film))
            links.Add(row, foot, film * wall.Face.Area / (1 + film * resistance), leaks: true, u + inflow / film);
        else
            links.Add(row, foot, wall.Face.Area, leaks: false, inflow);
    }

    public double RobinCoefficient(BoundarySite at)
    {
        double coefficient = conditions.Entries[at.Entry].Coefficient!(at.Site);
        return coefficient is >= 0 and <= double.MaxValue
            ? coefficient
            : throw conditions.Refusal(at, "Robin coefficient", coefficient, "zero or positive, and finite");
    }
}
