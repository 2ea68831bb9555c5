namespace FastGfdm.Cells.Cutting;

/// <summary>Flat faces that point about the same way, taken as one.</summary>
internal sealed class FaceSum
{
    /// <summary>A face joins a sum whose normal is within 60° of its own.</summary>
    private const double LeastCosine = 0.5;

    private Point _vector, _moment;

    public double Area { get; private set; }

    public Point Normal => _vector.Normalized();

    /// <summary>The area as seen along the normal: less than <see cref="Area"/> if the faces bend.</summary>
    public double ProjectedArea => _vector.Length;

    /// <summary>Whether the faces differ in direction by more than rounding.</summary>
    public bool IsBent => ProjectedArea < (1 - 1e-12) * Area;

    public Point Centroid => _moment / Area;

    /// <summary>The sum in a list to which a face with this normal belongs. It is added if there is none.</summary>
    public static FaceSum For(List<FaceSum> sums, Point normal)
    {
        foreach (FaceSum sum in sums)
        {
            if (Point.Dot(sum._vector, normal) > LeastCosine * sum.ProjectedArea)
                return sum;
        }
        sums.Add(new FaceSum());
        return sums[^1];
    }

    public FaceSum Add(double area, Point normal, Point centroid)
    {
        Area += area;
        _vector += area * normal;
        _moment += area * centroid;
        return this;
    }

    /// <summary>Takes in a step between two planes that stand for one curved surface. It closes the surface, and adds no area.</summary>
    public void AddStep(FaceSum step) => _vector += step._vector;

    /// <summary>How far a position lies behind it.</summary>
    public double Depth(Point position) => Point.Dot(Normal, Centroid - position);
}
