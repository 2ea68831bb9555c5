using FastGfdm.Geometry;

namespace FastGfdm.Clouds;

/// <summary>About how many points a cloud has within a box, at a cost that does not depend on how many that is.</summary>
internal static class PointEstimate
{
    /// <summary>The first halvings are made everywhere, so that a fine zone is not overlooked.</summary>
    private const int Splits = 6000, EvenDepth = 10;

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

    private static double Cubes(Bounds box, double h, int dimension) =>
        box.Size.X / h * (box.Size.Y / h) * (dimension == 2 ? 1 : box.Size.Z / h);

    /// <summary>∫ dx / h^d by the midpoint rule, always halving the cell that may hold the most points.</summary>
    private static double Integrate(Domain domain, Spacing h, Bounds box)
    {
        var cells = new PriorityQueue<Cell, double>();
        Add(box, 0);
        for (int split = 0; split < Splits && cells.TryDequeue(out Cell cell, out _); split++)
        {
            (Point min, Point max) = cell.Box;
            int axis = cell.Box.Size.LargestAxis;
            Add(new Bounds(min, max.With(axis, cell.Box.Centre[axis])), cell.Depth + 1);
            Add(new Bounds(min.With(axis, cell.Box.Centre[axis]), max), cell.Depth + 1);
        }
        double sum = 0;
        while (cells.TryDequeue(out Cell cell, out _))
            sum += cell.Cubes;
        return sum;

        void Add(Bounds place, int depth)
        {
            bool isInside = domain.Contains(place.Centre);
            if (!isInside && !domain.AnyFacetNear(place))
                return;
            Point sample = isInside || h.Varying is null ? place.Centre : domain.Nearest(place.Centre).Position;
            double middle = h.At(sample), finest = Math.Min(middle, Math.Min(AtCorner(place.Min), AtCorner(place.Max)));
            double most = depth < EvenDepth ? double.PositiveInfinity : Cubes(place, finest, domain.Dimension);
            cells.Enqueue(new Cell(place, depth, isInside ? Cubes(place, middle, domain.Dimension) : 0), -most);
        }

        double AtCorner(Point corner) => h.Varying is not null && domain.Contains(corner) ? h.At(corner) : double.PositiveInfinity;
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
            (double measure, Point middle) = box.Union(facet.Bounds) == box ? (facet.Measure, facet.Centroid) : facet.PartWithin(box);
            double coarser = Math.Max(h.At(middle), h.At(facet.A));
            count += measure / coarser * (domain.Dimension == 2 ? 1 / Packing.Plane.Step : Packing.Plane.Density / coarser);
        }
        return count;
    }

    private readonly record struct Cell(Bounds Box, int Depth, double Cubes);
}
