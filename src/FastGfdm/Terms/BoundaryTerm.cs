namespace FastGfdm.Terms;

/// <summary>What the boundary conditions let in through the walls. Each form is exact for a linear <c>u</c>.</summary>
internal sealed class BoundaryTerm(BoundaryConditions conditions, WallContacts contacts, Coefficient diffusivity) : IWallTerm
{
    public Inputs MatrixDependsOn => Inputs.Boundaries | Inputs.Diffusivity;

    public void AddLinks(in WallContact wall, WallLinks links)
    {
        int row = wall.Face.Point;
        double area = wall.Face.Area;
        switch (conditions.Entries[wall.Condition.Entry].Kind)
        {
            case BoundaryKind.Dirichlet:
                links.Add(row, contacts.Foot(wall), diffusivity[row] * area / wall.Depth, leaks: true);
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

    public double RobinCoefficient(BoundarySite at)
    {
        double coefficient = conditions.Entries[at.Entry].Coefficient!(at.Site);
        return coefficient is >= 0 and <= double.MaxValue
            ? coefficient
            : throw conditions.Refusal(at, "Robin coefficient", coefficient, "zero or positive, and finite");
    }
}
