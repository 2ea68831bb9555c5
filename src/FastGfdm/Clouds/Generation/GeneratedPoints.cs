namespace FastGfdm.Clouds;

/// <summary>The coordinates of a new cloud, boundary points first. <c>Z</c> is empty in two dimensions.</summary>
internal sealed record GeneratedPoints(double[] X, double[] Y, double[] Z, int Count, int BoundaryCount);
