using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells.Cutting;

/// <summary>Numbers the pieces of finished cells, and gathers their measures into a <see cref="CutTable"/>.</summary>
internal static class CutTableBuilder
{
    private const int CellsInChunk = 64;

    public static CutTable Build(CellStore store, Description description, Workers workers, Partition partition)
    {
        NodeNumbers nodes = Number(store, partition);
        CutCell[] cut = [.. store.Cut.OfType<CutCell>()];
        CutCell[] own = Array.FindAll(cut, cell => store.Owns(cell.Site));
        (int[] starts, (int, double)[] wholeFaces) = WholeFaces(store, nodes);
        return new CutTable
        {
            Sites = store.Cloud.Cloud,
            Description = description,
            Nodes = nodes,
            PiecePoints = [.. own.SelectMany(cell => cell.Pieces.Select(piece => cell.Origin + piece.Point))],
            Pieces = [.. own.SelectMany(cell => cell.Pieces.Select((piece, number) => Shape(piece, nodes.Of(cell.Site, number))))],
            Volumes = Volumes(store, own, nodes),
            Starts = starts,
            WholeFaces = wholeFaces,
            CutFaces = CutFaces(cut, new FaceMatcher(store, nodes), workers),
            Walls = [.. WholeWalls(store, nodes), .. own.SelectMany(cell => PieceWalls(cell, nodes))],
            Unresolved = (int)partition.Sum(own.Count(cell => cell.IsUnresolved)),
        };
    }

    private static NodeNumbers Number(CellStore store, Partition partition)
    {
        SortedCloud cloud = store.Cloud;
        int[] counts = Array.ConvertAll(store.Cut, cell => cell?.Pieces.Count ?? 1);
        partition.Exchange(counts);
        for (int site = 0; site < cloud.Count; site++)
        {
            if (store.IsBuilt(site) && counts[site] != (store.Cut[site]?.Pieces.Count ?? 1))
                throw new InvalidInputException($"two ranks cut the cell of {cloud.Describe(site)} differently; try another h or seed");
        }
        return new NodeNumbers(cloud, counts, partition.OwnedCount);
    }

    private static PieceShape Shape(CellPiece piece, int node) =>
        new(node, piece.Centroid - piece.Centre, piece.PointOffset, piece.Bending);

    private static double[] Volumes(CellStore store, CutCell[] own, NodeNumbers nodes)
    {
        double[] volumes = new double[nodes.OwnedCount];
        for (int site = 0; site < store.Cloud.Count; site++)
        {
            if (store.Owns(site))
                volumes[nodes.Of(site, 0)] = store.Volumes[site];
        }
        foreach (CutCell cell in own)
        {
            foreach ((int number, CellPiece piece) in cell.Pieces.Index())
                volumes[nodes.Of(cell.Site, number)] = piece.Volume;
        }

        // The heir's site lies in the sliver's region, so its nearest piece does too.
        foreach ((int site, double volume) in store.Batches.SelectMany(batch => batch.Gifts).Where(gift => store.Owns(gift.Site)))
        {
            int heir = store.Cut[site]?.Pieces.FindIndex(piece => piece.Region.Holds(store.Cloud[site])) ?? 0;
            volumes[nodes.Of(site, Math.Max(heir, 0))] += volume;
        }
        return volumes;
    }

    private static (int[] Starts, (int, double)[] Faces) WholeFaces(CellStore store, NodeNumbers nodes)
    {
        int[] starts = new int[nodes.OwnedCount + 1];
        IEnumerable<int> sites = Enumerable.Range(0, store.Cloud.Count).Where(store.Owns);
        foreach (int site in sites)
        {
            foreach ((int neighbour, _) in store.Faces(site))
                starts[nodes.Of(site, 0) + 1] += store.Cut[neighbour] is null ? 1 : 0;
        }
        for (int node = 0; node < nodes.OwnedCount; node++)
            starts[node + 1] = checked(starts[node + 1] + starts[node]);

        var faces = new (int, double)[starts[^1]];
        foreach (int site in sites)
        {
            int next = starts[nodes.Of(site, 0)];
            foreach ((int neighbour, double weight) in store.Faces(site))
            {
                if (store.Cut[neighbour] is null)
                    faces[next++] = (nodes.Of(neighbour, 0), weight);
            }
        }
        return (starts, faces);
    }

    private static CutFace[] CutFaces(CutCell[] cells, FaceMatcher matcher, Workers workers)
    {
        var parts = new List<CutFace>[Workers.ChunkCount(cells.Length, CellsInChunk)];
        workers.For(cells.Length, CellsInChunk, chunk =>
        {
            parts[chunk.Index] = [];
            foreach (CutCell cell in cells.AsSpan(chunk.Start, chunk.Length))
                matcher.AddFaces(cell, parts[chunk.Index]);
        });
        return [.. parts.SelectMany(part => part)];
    }

    private static IEnumerable<(BoundaryFace, PieceWall?)> WholeWalls(CellStore store, NodeNumbers nodes) => store.Batches
        .SelectMany(batch => batch.Walls)
        .Where(wall => store.Owns(wall.Point))
        .Select(wall => (wall with { Point = nodes.Of(wall.Point, 0) }, (PieceWall?)null));

    /// <summary>Depths are taken from the mean of the facets. So are a curved layer's steps, as it may be thinner than their sag.</summary>
    private static IEnumerable<(BoundaryFace, PieceWall?)> PieceWalls(CutCell cell, NodeNumbers nodes)
    {
        foreach ((int number, CellPiece piece) in cell.Pieces.Index())
        {
            foreach (IGrouping<FaceSum, BoundaryFace> wall in piece.Walls.GroupBy(wall => wall.Sum, wall => wall.Face))
            {
                FaceSum sum = wall.Key;
                double depth = CutFace.DepthOf(sum.Centroid - piece.Centre, sum.Normal);
                bool isStraightened = sum.IsBent && HasBentSide(cell, number, -sum.Normal);
                foreach (BoundaryFace face in wall)
                {
                    Point step = face.Centroid - piece.Centre + (isStraightened ? sum.Depth(face.Centroid) * sum.Normal : default);
                    Point along = step - depth * (isStraightened ? sum.Normal : face.Normal);
                    BoundaryFace placed = face with { Point = nodes.Of(cell.Site, number), Centroid = cell.Origin + face.Centroid };
                    yield return (placed, new PieceWall(depth, along, step, piece.Bending * step));
                }
            }
        }
    }

    /// <summary>Whether a piece has a wall or an interface that bends, and faces about in a direction.</summary>
    private static bool HasBentSide(CutCell cell, int piece, Point direction)
    {
        const double LeastCosine = 0.9;
        bool Suits(FaceSum side, int sign) => side.IsBent && sign * Point.Dot(side.Normal, direction) > LeastCosine;
        return cell.Pieces[piece].Walls.Exists(wall => Suits(wall.Sum, 1))
            || cell.Faces.Exists(face => face.IsInterface && Suits(face.Face, face.Back == piece ? 1 : face.Front == piece ? -1 : 0));
    }
}
