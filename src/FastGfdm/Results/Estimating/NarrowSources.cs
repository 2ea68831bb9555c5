using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Materials;

namespace FastGfdm.Results.Estimating;

/// <summary>Finds the peaks of a source's formula that lie between the points, by interval arithmetic, and integrates them.</summary>
/// <param name="cells">The volumes.</param>
/// <param name="materials">The formulas.</param>
/// <param name="volumes">The factor of f in each row.</param>
/// <param name="sources">f at each point.</param>
/// <param name="followsJumps">Whether the cells are cut by the formulas' jumps already.</param>
internal sealed class NarrowSources(ControlVolumes cells, MaterialMap materials, double[] volumes, double[] sources, bool followsJumps)
{
    /// <summary>Half the side of the box round a point, in units of h. Such boxes cover the holes of a cloud.</summary>
    private const double Reach = 0.5;

    /// <summary>A formula that a quadratic follows to this share of the largest sample over a slice has no hidden peak there.</summary>
    private const double Resolved = 0.05;

    /// <summary>A box is integrated until what is unknown of its mean is below this share.</summary>
    private const double Precision = 0.02;

    /// <summary>Enough to close in on a peak of a billionth of the box.</summary>
    private const int MostHalvings = 400;

    private readonly SortedCloud _cloud = cells.Cloud;

    public void AddTo(Doubts doubts)
    {
        Expression?[] formulas =
            [.. materials.Materials.Select(placed => placed.Material.Source).Prepend(materials.Background.Source).Select(Expression.Of)];
        if (!Array.Exists(formulas, formula => formula is { Constant: null }))
            return;
        double largest = cells.Partition.Max(sources.Take(_cloud.Count).Max(Math.Abs));
        cells.Workers.For(_cloud.SliceCount, SortedCloud.SliceGrain, chunk =>
        {
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                (Expression? checkedFormula, bool isResolved) = (null, false);
                for (int i = slice * SlicedRows.Height; i < Math.Min((slice + 1) * SlicedRows.Height, _cloud.Count); i++)
                {
                    if (formulas[formulas.Length == 1 ? 0 : materials.SourceGiver(_cloud.SiteAt(i)) + 1] is not { Constant: null } formula)
                        continue;
                    if (!ReferenceEquals(formula, checkedFormula))
                        (checkedFormula, isResolved) =
                            (formula, IsResolved(formula, _cloud.Tree.SliceBounds(slice), _cloud.Tree.Node(0, slice).Radius, largest));
                    if (!isResolved && volumes[i] > 0 && !IsResolved(formula, new Bounds(_cloud[i], _cloud[i]), _cloud.H[i], largest))
                        doubts.Missed[i] = volumes[i] * Miss(formula, i, largest);
                }
            }
        });
    }

    private Bounds Around(Bounds points, double h) => points.Inflated(Reach * h).Intersection(_cloud.Domain?.Bounds ?? _cloud.Cloud.Bounds);

    private bool IsResolved(Expression formula, Bounds points, double h, double largest) =>
        Unknown(formula.Expand(Frame.Of(Around(points, h)))) <= Resolved * largest;

    private static double Unknown(in Quadratic model) => double.MinNumber(model.Remainder, model.High - model.Low);

    /// <summary>The mean over a point's box less its sample. The part with the most that is unknown is halved first.</summary>
    private double Miss(Expression formula, int point, double largest)
    {
        Bounds whole = Around(new Bounds(_cloud[point], _cloud[point]), _cloud.H[point]);
        if (followsJumps && formula.Within(Frame.Of(whole)).HasJumps)
            return 0;
        PriorityQueue<(Bounds Box, double Share, double Mean), double> parts = new();
        double mean = 0;
        void Add(Bounds box, double share)
        {
            Quadratic model = formula.Expand(Frame.Of(box));
            bool isModelled = model.Remainder < model.High - model.Low;
            double own = isModelled ? model.Value + (model.Diagonal.X + model.Diagonal.Y + model.Diagonal.Z) / 3 : formula.At(box.Centre);
            own = double.IsFinite(own) && _cloud.Domain?.Contains(box.Centre) != false ? own : sources[point];
            mean += share * own;
            parts.Enqueue((box, share, own), -share * double.MinNumber(Unknown(model), double.MaxValue));
        }

        Add(whole, 1);
        for (int step = 0; step < MostHalvings && parts.TryDequeue(out (Bounds Box, double Share, double Mean) part, out double unknown);
            step++)
        {
            if (-unknown <= Precision * (Math.Abs(mean) + Resolved * largest))
                break;
            int axis = part.Box.Size.LargestAxis;
            mean -= part.Share * part.Mean;
            Add(part.Box with { Max = part.Box.Max.With(axis, part.Box.Centre[axis]) }, part.Share / 2);
            Add(part.Box with { Min = part.Box.Min.With(axis, part.Box.Centre[axis]) }, part.Share / 2);
        }
        return mean - sources[point];
    }
}
