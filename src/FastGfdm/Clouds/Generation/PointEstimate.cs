using FastGfdm.Geometry;

namespace FastGfdm.Clouds;

/// <summary>About how many points a cloud has within a box, at a cost that does not depend on how many that is.</summary>
internal static class PointEstimate
{
    private const int Cells = 4096;

    public static double Within(Domain domain, Spacing h, Bounds window)
    {
        if (!window.Intersects(domain.Bounds))
            return 0;
        Bounds box = window.Intersection(domain.Bounds);
        double cubes = h.Varying is null && box == domain.Bounds ? domain.Measure / Math.Pow(h.At(default), domain.Dimension)
            : h.Varying is null && domain.IsBox ? Cubes(box, h.At(default), domain.Dimension)
            : Integrate(domain, h, box);

        // The integral counts the inner half of each boundary point's share already.
        return Packing.Of(domain.Dimension).Density * cubes + 0.5 * OnBoundary(domain, h, box);
    }

    private static double Cubes(Bounds box, double h, int dimension) => box.Size.X / h * (box.Size.Y / h) * (dimension == 2 ? 1 : box.Size.Z / h);

    /// <summary>∫ dx / h^d by the midpoint rule, always halving the cell that may hold the most points.</summary>
    private static double Integrate(Domain domain, Spacing h, Bounds box)
    {
        var cells = new PriorityQueue<(Bounds Box, double Cubes), double>();
        Add(box);
        for (int split = 0; split < Cells && cells.TryDequeue(out (Bounds Box, double Cubes) cell, out _); split++)
        {
            int axis = cell.Box.Size.LargestAxis;
            Add(cell.Box with { Max = cell.Box.Max.With(axis, cell.Box.Centre[axis]) });
            Add(cell.Box with { Min = cell.Box.Min.With(axis, cell.Box.Centre[axis]) });
        }
        return cells.UnorderedItems.Sum(item => item.Element.Cubes);

        void Add(Bounds cell)
        {
            bool isInside = domain.Contains(cell.Centre);
            if (!isInside && !domain.AnyFacetNear(cell))
                return;
            double cubes = Cubes(cell, h.At(isInside || h.Varying is null ? cell.Centre : domain.Nearest(cell.Centre).Position), domain.Dimension);
            cells.Enqueue((cell, isInside ? cubes : 0), -cubes);
        }
    }

    private static double OnBoundary(Domain domain, Spacing h, Bounds box)
    {
        var facets = new List<int>();
        domain.FacetsNear(box, facets);
        double count = 0;
        foreach (int f in facets)
        {
            // One fine spot must not stand for a whole facet.
            ref readonly Facet facet = ref domain.Facets[f];
            (double measure, Point middle) = facet.PartWithin(box);
            double coarsest = Math.Max(h.At(middle), h.At(facet.A));
            count += domain.Dimension == 2 ? measure / (Packing.Plane.Step * coarsest) : Packing.Plane.Density * measure / coarsest / coarsest;
        }
        return count;
    }
}
