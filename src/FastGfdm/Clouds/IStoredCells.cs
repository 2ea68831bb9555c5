namespace FastGfdm.Clouds;

/// <summary>Control volumes that a cloud carries with it, because they are not the Voronoi cells of its points.</summary>
internal interface IStoredCells
{
    /// <summary>The points whose Voronoi cells they were cut from.</summary>
    PointCloud Sites { get; }
}
