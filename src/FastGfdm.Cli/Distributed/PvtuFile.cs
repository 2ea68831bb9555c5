using System.Globalization;
using System.Xml.Linq;
using FastGfdm.IO;
using FastGfdm.IO.Results;
using FastGfdm.Mpi;

namespace FastGfdm.Cli.Distributed;

/// <summary>A list of pieces, <c>NAME.pvtu</c>, and beside it one piece <c>NAME_RANK.vtu</c> for each rank.</summary>
internal static class PvtuFile
{
    /// <summary>The one piece of a run without MPI.</summary>
    public static void Write(string path, Solution solution)
    {
        VtuPiece piece = VtuFile.ToPiece(solution);
        AtomicFile.Write(PiecePath(path, 0), piece.WriteTo);
        AtomicFile.Write(path, List(path, piece, 1).Save);
    }

    public static void Write(string path, DistributedSolution solution, Ranks ranks)
    {
        VtuPiece piece = OwnPiece(solution);
        AtomicFile.Write(PiecePath(path, ranks.Rank), stream =>
        {
            // No old piece is replaced until all new ones are written.
            piece.WriteTo(stream);
            stream.Flush();
            ranks.Together(() => { });
        });
        ranks.Together(() => { });
        if (ranks.Rank == 0)
            AtomicFile.Write(path, List(path, piece, ranks.Count).Save);
    }

    /// <summary>A cell belongs to the rank that owns its first corner in space. VTK knows the ghosts by a flag.</summary>
    private static VtuPiece OwnPiece(DistributedSolution solution)
    {
        (PointCloud points, int owned) = (solution.Local.Cloud, solution.Cloud.Count);
        double[]? shares = solution.Error is { } error ? solution.WithGhosts(error.Shares.ToArray()) : null;
        VtuPiece piece = VtuFile.ToPiece(
            solution.Local, solution.WithGhosts(solution.Flux()), solution.WithGhosts(solution.CellVolumes()), shares);
        List<int> corners = [];
        for (int start = 0; start < piece.Corners.Length; start += piece.CornersPerCell)
        {
            ReadOnlySpan<int> cell = piece.Corners.Span.Slice(start, piece.CornersPerCell);
            int first = cell[0];
            foreach (int corner in cell)
                first = Key(corner).CompareTo(Key(first)) < 0 ? corner : first;
            if (first < owned)
                corners.AddRange(cell);
        }
        VtkArray ghosts = VtkArray.Of("vtkGhostType", points.Count, i => (byte)(i < owned ? 0 : 1));
        return piece with { Corners = corners.ToArray(), PointData = [.. piece.PointData, ghosts] };

        (double, double, double) Key(int i) => (points[i].X, points[i].Y, points[i].Z);
    }

    private static string PiecePath(string path, int rank) =>
        string.Create(CultureInfo.InvariantCulture, $"{Path.ChangeExtension(path, null)}_{rank}.vtu");

    private static XElement List(string path, VtuPiece piece, int count) => new(
        "VTKFile",
        new XAttribute("type", "PUnstructuredGrid"),
        new XAttribute("version", "1.0"),
        new XElement(
            "PUnstructuredGrid",
            new XAttribute("GhostLevel", 0),
            new XElement("PPointData", new XAttribute("Scalars", piece.PointData[0].Name), piece.PointData.Select(Describe)),
            new XElement("PPoints", Describe(piece.Positions)),
            Enumerable.Range(0, count).Select(rank =>
                new XElement("Piece", new XAttribute("Source", Path.GetFileName(PiecePath(path, rank)))))));

    private static XElement Describe(VtkArray array) => new("PDataArray", array.Attributes());
}
