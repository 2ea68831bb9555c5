using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Results;

/// <summary>The flux <c>−η∇u</c> at points of a cloud, each from its own material.</summary>
/// <param name="cloud">The points.</param>
/// <param name="workers">The threads.</param>
/// <param name="values">In the order of the cloud.</param>
/// <param name="cells">Gives the control volumes, which only thin materials need.</param>
internal sealed class OneSidedFlux(SortedCloud cloud, Workers workers, PointValues values, Func<ControlVolumes> cells)
{
    private OneSidedStencils? _stencils;

    public MaterialSides Sides => field ??= new MaterialSides(cloud, values, cells);

    public Point[] At(IReadOnlyList<int> points)
    {
        var fluxes = new Point[points.Count];
        if (points.Count == 0)
            return fluxes;
        List<int> whole = new(points.Count);
        for (int k = 0; k < points.Count; k++)
        {
            if (values.Pieces.TryGetValue(points[k], out PieceField piece))
                fluxes[k] = -values.Diffusivity[points[k]] * piece.Field.GradientAt(piece.PointOffset);
            else
                whole.Add(k);
        }

        _stencils ??= new OneSidedStencils(cloud, workers, Sides, Functional.Gradient);
        int[] thin = _stencils.Compute(
            whole.Count,
            target => new Target(cloud[points[whole[target]]], points[whole[target]]),
            (target, stencil) => fluxes[whole[target]] = Apply(stencil, points[whole[target]]));
        Point[] fromFaces = FromFaces(Array.ConvertAll(thin, target => points[whole[target]]));
        for (int k = 0; k < thin.Length; k++)
            fluxes[whole[thin[k]]] = fromFaces[k];
        return fluxes;
    }

    /// <summary>The flux in whole cells from their faces alone. A ghost has none.</summary>
    private Point[] FromFaces(int[] points)
    {
        if (points.Length == 0)
            return [];
        ControlVolumes volumes = cells();
        bool[] wanted = new bool[cloud.PaddedCount];
        foreach (int point in points)
            wanted[point] = true;
        volumes.Ensure(wanted);
        return Array.ConvertAll(points, point => volumes.Partition.Owns(cloud, point) ? FaceFlux.In(point, volumes, values) : default);
    }

    /// <summary>Differentiates <c>η_ij (u_j − u_i)</c>, which is smooth in <c>x_j</c> wherever the flux is.</summary>
    private Point Apply(TargetStencil stencil, int i)
    {
        Point flux = default;
        for (int k = 0; k < stencil.Points.Length; k++)
        {
            int j = stencil.Points[k];
            double alongZ = cloud.Dimension == 3 ? stencil.Coefficients(2)[k] : 0;
            var gradient = new Point(stencil.Coefficients(0)[k], stencil.Coefficients(1)[k], alongZ);
            flux += ControlVolumes.HarmonicMean(values.Diffusivity[i], values.Diffusivity[j]) * values.Drop(i, j) * gradient;
        }
        return flux;
    }
}
