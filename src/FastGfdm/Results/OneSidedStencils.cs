using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Results;

/// <summary>Quadratic stencils that use only points connected to the anchor within its own material.</summary>
internal sealed class OneSidedStencils
{
    private readonly MaterialSides _sides;
    private readonly TargetStencils _stencils, _planes;

    public OneSidedStencils(SortedCloud cloud, Workers workers, MaterialSides sides, Func<MonomialBasis, Functional[]> functionals)
    {
        var basis = new MonomialBasis(cloud.Dimension, 2);
        _sides = sides;
        _stencils = new TargetStencils(cloud, workers, basis, functionals(basis)) { Sides = sides.Logarithms, AcceptsLinear = true };
        var linear = new MonomialBasis(cloud.Dimension, 1);
        _planes = new TargetStencils(cloud, workers, linear, functionals(linear)) { AcceptsLinear = true };
    }

    public delegate void Receiver(int target, TargetStencil stencil);

    /// <summary>Returns the targets that got no stencil, because their material is too thin to determine one.</summary>
    public int[] Compute(int count, Func<int, Target> targetAt, Receiver receive)
    {
        bool[] isDone = new bool[count];
        double[] toleranceOfMixed = new double[count];
        _stencils.Compute(count, targetAt, (number, _, stencil) =>
        {
            if (stencil.Points.IsEmpty)
                return;
            (Point position, int anchor) = targetAt(number);
            Side side = _sides.Of(anchor, stencil.Points);
            bool hasStrangers = _sides.HasStrangers(side, position, stencil.Points);

            // A plane through the points of a curved layer would take its sag for its thickness, so the faces know better.
            if (hasStrangers && stencil.IsLinear)
                return;
            if (hasStrangers && _sides.Connected(side, stencil.Points).Count < stencil.Points.Length)
                toleranceOfMixed[number] = side.Tolerance;
            else
                Accept(number, stencil);
        });

        int[] mixed = [.. Enumerable.Range(0, count).Where(number => toleranceOfMixed[number] > 0)];
        _stencils.Compute(
            mixed.Length,
            k => targetAt(mixed[k]),
            (k, _, stencil) => Accept(mixed[k], stencil),
            (k, points) => KeepConnected(targetAt(mixed[k]), toleranceOfMixed[mixed[k]], points));

        // Where there are no sides, a linear fit takes all neighbours.
        int[] sideless = [.. Enumerable.Range(0, count).Where(number => !isDone[number] && _sides.HasNoSide(targetAt(number).Anchor))];
        _planes.Compute(sideless.Length, k => targetAt(sideless[k]), (k, _, stencil) => Accept(sideless[k], stencil));
        return [.. Enumerable.Range(0, count).Where(number => !isDone[number])];

        void Accept(int number, TargetStencil stencil)
        {
            if (stencil.Points.IsEmpty)
                return;
            receive(number, stencil);
            isDone[number] = true;
        }
    }

    private void KeepConnected(Target target, double tolerance, List<int> points)
    {
        var side = new Side(target.Anchor, tolerance);
        int[] all = [.. points];
        points.Clear();
        points.AddRange(_sides.Connected(side, all));
    }
}
