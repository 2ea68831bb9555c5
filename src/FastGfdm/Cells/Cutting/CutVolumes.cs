using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells.Cutting;

/// <summary>A <see cref="CutTable"/> in the order of a sorted cloud, as the terms use it.</summary>
internal sealed class CutVolumes
{
    private const int Height = SlicedRows.Height;

    private readonly int[] _firstSide, _firstWall, _sides, _slots;

    public CutVolumes(CutTable table, SortedCloud cloud, Workers workers)
    {
        int[] sorted = new int[cloud.Count];
        for (int i = 0; i < cloud.Count; i++)
            sorted[cloud.HostIndex[i]] = i;
        FaceSide Sort(FaceSide side) => side with { Node = sorted[side.Node] };
        CutFaces = Array.ConvertAll(table.CutFaces, face => face with { Back = Sort(face.Back), Front = Sort(face.Front) });
        Pieces = Array.ConvertAll(table.Pieces, piece => piece with { Node = sorted[piece.Node] });
        Volumes = new double[cloud.PaddedCount];
        for (int node = 0; node < table.Volumes.Length; node++)
            Volumes[sorted[node]] = table.Volumes[node];

        (_firstWall, int[] walls) = GroupByRow(cloud.PaddedCount, table.Walls.Length, wall => sorted[table.Walls[wall].Face.Point]);
        WallFaces = Array.ConvertAll(walls, wall => table.Walls[wall].Face with { Point = sorted[table.Walls[wall].Face.Point] });
        PieceWalls = Array.ConvertAll(walls, wall => table.Walls[wall].OfPiece);
        (_firstSide, _sides) = GroupByRow(cloud.PaddedCount, 2 * CutFaces.Length, side => SeenFrom(side).Back.Node);
        _slots = new int[_sides.Length];
        WriteRows(table, cloud, sorted, workers);
    }

    /// <summary>The weight of each face between whole cells, and an entry of zero for each neighbour across cut faces.</summary>
    public SlicedRows Faces { get; } = new(hasValues: true);

    public double[] Volumes { get; }

    /// <summary>Sorted by point.</summary>
    public BoundaryFace[] WallFaces { get; }

    /// <summary>For each of <see cref="WallFaces"/> that belongs to a piece, how it lies.</summary>
    public PieceWall?[] PieceWalls { get; }

    public CutFace[] CutFaces { get; }

    public PieceShape[] Pieces { get; }

    /// <summary>The cut faces of a volume. Side <c>2f</c> is the back of face <c>f</c>, and the next its front.</summary>
    public ReadOnlySpan<int> Sides(int row) => _sides.AsSpan(_firstSide[row].._firstSide[row + 1]);

    /// <summary>The face of a side, turned so that the side is its back.</summary>
    public CutFace SeenFrom(int side) => side % 2 == 0 ? CutFaces[side / 2] : CutFaces[side / 2].Reversed;

    /// <summary>The place of a side's neighbour among the entries of its slice of <see cref="Faces"/>.</summary>
    public int Slot(int side) => _slots[side];

    /// <summary>The places of a volume's faces in <see cref="WallFaces"/>.</summary>
    public (int Start, int End) Walls(int row) => (_firstWall[row], _firstWall[row + 1]);

    /// <summary>A stable counting sort: where each row's items start, and the items.</summary>
    private static (int[] Starts, int[] Items) GroupByRow(int rows, int count, Func<int, int> rowOf)
    {
        int[] starts = new int[rows + 2];
        for (int item = 0; item < count; item++)
            starts[rowOf(item) + 2]++;
        for (int row = 2; row < starts.Length; row++)
            starts[row] += starts[row - 1];
        int[] items = new int[count];
        for (int item = 0; item < count; item++)
            items[starts[rowOf(item) + 1]++] = item;
        return (starts, items);
    }

    private void WriteRows(CutTable table, SortedCloud cloud, int[] sorted, Workers workers)
    {
        // Padding adds up to about half as much again.
        Faces.Reset(cloud.Count, 2L * (table.WholeFaces.Length + _sides.Length));
        var scratch = new PerWorker<Scratch>(workers, () => new Scratch());
        workers.For(cloud.SliceCount, SortedCloud.SliceGrain, chunk =>
        {
            (SliceRows rows, SliceBatch batch) = (scratch[chunk].Rows, scratch[chunk].Batch);
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                for (int row = slice * Height; row < Math.Min((slice + 1) * Height, cloud.Count); row++)
                {
                    int host = cloud.HostIndex[row];
                    bool isOwned = host < table.Volumes.Length;
                    foreach ((int node, double weight) in isOwned
                        ? table.WholeFaces.AsSpan(table.Starts[host]..table.Starts[host + 1])
                        : [])
                        rows.Append(row % Height, sorted[node], weight);
                    AppendCutNeighbours(row, rows);
                }
                rows.MoveTo(batch, slice);
            }
            Faces.Write(batch);
        });
    }

    /// <summary>Two pieces may share several faces, which then share one entry.</summary>
    private void AppendCutNeighbours(int row, SliceRows rows)
    {
        int lane = row % Height;
        int first = rows.Counts[lane];
        foreach (int side in Sides(row))
        {
            int neighbour = side % 2 == 0 ? CutFaces[side / 2].Front.Node : CutFaces[side / 2].Back.Node;
            int entry = first;
            while (entry < rows.Counts[lane] && rows.Columns[Height * entry + lane] != neighbour)
                entry++;
            if (entry == rows.Counts[lane])
                rows.Append(lane, neighbour, 0);
            _slots[side] = Height * entry + lane;
        }
    }

    private sealed class Scratch
    {
        public SliceRows Rows { get; } = new();

        public SliceBatch Batch { get; } = new();
    }
}
