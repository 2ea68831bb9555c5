using FastGfdm.IO.Results;

namespace FastGfdm.IO;

/// <summary>Writes results for ParaView and other readers of VTK's XML formats.</summary>
public static class VtuFile
{
    /// <summary>
    /// Writes the points in the host's order, with <c>u</c>, <c>diffusivity</c>, <c>flux</c>, <c>conservative</c>, <c>volume</c> and
    /// <c>material</c> at each, and triangles or tetrahedra between them that show the body. A solution with an
    /// <see cref="Solution.Error"/> also gives <c>error_share</c>. The file is replaced whole or not at all.
    /// </summary>
    /// <param name="path">The file, by custom ending in <c>.vtu</c>.</param>
    /// <param name="solution">The result to write.</param>
    /// <exception cref="InvalidInputException">The file cannot be written.</exception>
    public static void Write(string path, Solution solution)
    {
        ArgumentNullException.ThrowIfNull(solution);
        AtomicFile.Write(path, stream => ToPiece(solution).WriteTo(stream));
    }

    internal static VtuPiece ToPiece(Solution solution) =>
        ToPiece(solution, solution.Flux(), solution.CellVolumes().ToArray(), solution.Error?.Shares.ToArray());

    internal static VtuPiece ToPiece(Solution solution, Point[] flux, double[] volumes, double[]? errorShares)
    {
        PointCloud cloud = solution.Cloud;
        VtkArray positions = VtkArray.Of("Points", cloud.Count, i => cloud[i]);
        VtkArray[] values =
        [
            VtkArray.Of("u", cloud.Count, i => solution.U[i]),
            VtkArray.Of("diffusivity", cloud.Count, i => solution.Diffusivity[i]),
            VtkArray.Of("flux", cloud.Count, i => flux[i]),
            VtkArray.Of("conservative", cloud.Count, i => (byte)(solution.IsConservative(i) ? 1 : 0)),
            VtkArray.Of("volume", cloud.Count, i => volumes[i]),
            VtkArray.Of("material", cloud.Count, solution.MaterialNumber),
            .. errorShares is null ? [] : (VtkArray[])[VtkArray.Of("error_share", cloud.Count, i => errorShares[i])],
            .. solution.Liquid.IsEmpty ? [] : (VtkArray[])[VtkArray.Of("liquid", cloud.Count, i => solution.Liquid[i])],
        ];
        Memory<int> corners = new CloudMesh(cloud, solution.Report.Threads).Connect();
        return corners.IsEmpty
            ? new VtuPiece(cloud.Count, positions, values, Enumerable.Range(0, cloud.Count).ToArray(), 1)
            : new VtuPiece(cloud.Count, positions, values, corners, cloud.Dimension + 1);
    }
}
