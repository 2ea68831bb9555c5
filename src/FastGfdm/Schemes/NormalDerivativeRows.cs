using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>
/// The paper's plain Neumann row: the least-squares stencil of <c>∂u/∂n</c>, uncorrected, times η and a nominal area. At a corner it
/// is the sum of the rows of the walls that meet there.
/// </summary>
internal sealed class NormalDerivativeRows(SortedCloud cloud, BoundaryConditions conditions, BoundaryTerm boundary, Workers workers)
{
    private const int Height = SlicedRows.Height;

    /// <summary>The usual distance between points, in units of h.</summary>
    private const double Spacing = 0.4;

    private readonly PerWorker<FitScratch> _scratch = new(workers, () => new FitScratch());

    /// <summary>
    /// Overwrites the values of those rows, whose columns are still the neighbourhoods, and adds their links. Returns whether it wrote
    /// a negative weight.
    /// </summary>
    public bool Write(SlicedRows rows, RowKind[] kinds, double[] diffusivity, WallLinks links)
    {
        List<(int Point, Point Direction)> directions = [];
        List<int> facets = [];
        List<BoundarySite> contacts = [];
        foreach (int point in conditions.Points.Where(point => kinds[point] == RowKind.NormalDerivative))
        {
            conditions.Contacts(point, facets, contacts);
            conditions.LookBesideCorner(point, facets, contacts);
            double area = Math.Pow(Spacing * cloud.H[point], cloud.Dimension - 1) / contacts.Count;
            Point direction = default;
            foreach (BoundarySite contact in contacts)
            {
                direction += area * diffusivity[point] * contact.Site.Normal;
                boundary.AddNatural(point, contact, area, links);
            }
            directions.Add((point, direction));
        }

        var basis = new MonomialBasis(cloud.Dimension, 2);
        workers.For(directions.Count, 256, chunk =>
        {
            for (int d = chunk.Start; d < chunk.End; d++)
                WriteRow(rows, directions[d].Point, directions[d].Direction, basis, _scratch[chunk]);
        });
        return directions.Exists(row => RowWriter.HasNegativeWeight(rows, row.Point));
    }

    /// <summary>Boundary points are few and scattered over the slices, so they take one lane each.</summary>
    private void WriteRow(SlicedRows rows, int point, Point direction, MonomialBasis basis, FitScratch scratch)
    {
        var fit = new LocalFit<Lanes1>(basis, rows.Width[point / Height] + 1, spareRows: 2, scratch);
        SliceFit.Load(fit, cloud, ref SliceFit.Columns(rows, point), point);
        Span<Lanes1> b = fit.MonomialRow(0), stencil = fit.EntryRow(1);
        b.Clear();
        for (int axis = 0; axis < cloud.Dimension; axis++)
            b[1 + axis] = direction[axis] / cloud.H[point];
        fit.Solve(b);
        fit.Stencil(b, stencil);

        int k = 0;
        foreach (int position in rows.Row(point))
            rows.Values[position] = -stencil[k++].Value;
    }
}
