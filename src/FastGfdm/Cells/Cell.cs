using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>One finished cell, on its way from a builder to <see cref="VoronoiCells"/>.</summary>
internal sealed class Cell
{
    /// <summary>Each neighbour j with the weight |Γ_ij| / d_ij.</summary>
    public List<(int Site, double Weight)> Faces { get; } = [];

    public List<BoundaryFace> BoundaryFaces { get; } = [];

    public double Volume { get; set; }

    /// <summary>The radius within which the sites settled it.</summary>
    public double SearchRadius { get; set; }

    public void Clear()
    {
        Faces.Clear();
        BoundaryFaces.Clear();
        Volume = 0;
    }

    /// <summary>Starts over with the volume of a measured convex cell and its faces to other sites.</summary>
    [MethodImpl(Simd.Hot)]
    public void Take(ConvexCell convex, double negligible)
    {
        Clear();
        Volume = convex.Volume;
        ReadOnlySpan<Plane> planes = convex.Planes;
        for (int face = 0; face < planes.Length; face++)
        {
            if (planes[face].IsBisector && convex.IsWiderThan(face, negligible))
                Faces.Add((planes[face].Site, planes[face].Weight(convex.Areas[face])));
        }
    }

    /// <summary>The place of a neighbour in <see cref="Faces"/>, or −1.</summary>
    public int FaceTo(int site)
    {
        int face = Faces.Count - 1;
        while (face >= 0 && Faces[face].Site != site)
            face--;
        return face;
    }

    /// <summary>Adds to the face to a neighbour, which it may not have yet.</summary>
    public void AddWeight(int site, double weight)
    {
        if (FaceTo(site) is int face and >= 0)
            Faces[face] = (site, Faces[face].Weight + weight);
        else
            Faces.Add((site, weight));
    }

    public double WeightTo(int site) => FaceTo(site) is int face and >= 0 ? Faces[face].Weight : 0;
}

/// <summary>Builds any one cell of a cloud. An instance serves one thread.</summary>
internal interface ICellBuilder
{
    /// <summary>The radius of its first search, in units of h.</summary>
    double Reach { get; }

    /// <summary>Fills a cell. <paramref name="within"/> holds all points within that radius, or is empty if they are unknown.</summary>
    void Build(int point, ReadOnlySpan<int> within, Cell cell);
}
