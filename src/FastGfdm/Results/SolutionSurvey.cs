using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Results;

/// <summary>
/// Tallies <c>u</c> over each material and each boundary entry. The extremes are sought at the points, on interfaces and walls, and at the
/// top of the parabola in a heated piece. A value on a face is the one that its two-point flux implies. Without a source that is a
/// weighted mean of the values on its two sides, so it never overshoots them.
/// </summary>
internal sealed class SolutionSurvey(ControlVolumes cells, SystemRows rows, PointValues values, int materialCount, int entryCount)
{
    private readonly SortedCloud _cloud = cells.Cloud;

    /// <summary>By number; the first is the background.</summary>
    public Tally[] Materials { get; } = EmptyTallies(materialCount + 1);

    public Tally[] Boundaries { get; } = EmptyTallies(entryCount);

    public Tally Whole { get; private set; }

    /// <summary>By how much the means of <c>u</c> and of the source over each cell exceed their values at its point.</summary>
    public (double[] U, double[] Source)? MeanExcess { get; init; }

    /// <summary>Collective.</summary>
    public void Measure(VolumeShares shares, TermList terms, WallFlow[] walls, PieceFields fields, double[] unknowns)
    {
        AddPoints(shares, terms);
        for (int wall = 0; wall < walls.Length; wall++)
            AddWall(wall, walls[wall]);
        foreach (PieceShape piece in cells.Cut?.Pieces ?? [])
            AddPiece(piece);
        foreach (CutFace face in cells.Cut?.CutFaces ?? [])
            AddCutFace(face, fields, unknowns);
        Tally.Join(Materials, cells.Partition);
        Tally.Join(Boundaries, cells.Partition);
        Whole = Tally.Sum(Materials);
    }

    private static Tally[] EmptyTallies(int count) => [.. Enumerable.Repeat(Tally.Empty, count)];

    private int MaterialOf(int point) => values.Materials?[point] ?? 0;

    private void AddPoints(VolumeShares shares, TermList terms)
    {
        var parts = new Tally[Workers.ChunkCount(_cloud.Count, SortedCloud.Grain)][];
        var sources = new PerWorker<double[]>(cells.Workers, () => new double[SortedCloud.Grain]);
        cells.Workers.For(_cloud.Count, SortedCloud.Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            Tally[] tallies = parts[chunk.Index] = EmptyTallies(Materials.Length);
            Span<double> source = sources[chunk].AsSpan(0, chunk.Length);
            terms.WriteSources(chunk, source);
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                if (!cells.Partition.Owns(_cloud, i))
                    continue;
                (double volume, double u) = (shares[i], values.U[i]);
                (double mean, double meanSource) = (u + (MeanExcess?.U[i] ?? 0), source[i - chunk.Start] + (MeanExcess?.Source[i] ?? 0));
                tallies[MaterialOf(i)] += new Tally(volume, volume * mean, volume * meanSource, u, u);
                if (values.Materials is not null && rows.Kinds[i] != RowKind.Strong)
                    tallies[MaterialOf(i)] += OnInterfacesOfWholeCell(i);
            }
        });
        for (int material = 0; material < Materials.Length; material++)
            Materials[material] += Tally.Sum(parts.Select(part => part[material]));
    }

    private Tally OnInterfacesOfWholeCell(int i)
    {
        Tally tally = Tally.Empty;
        foreach (int position in cells.Faces.Row(i))
        {
            int j = cells.Faces.Columns[position];
            if (cells.Faces.Values[position] > 0 && MaterialOf(j) != MaterialOf(i))
                tally += Tally.Of(Between(values.U[i], values.Diffusivity[i], values.U[j], values.Diffusivity[j]));
        }
        return tally;
    }

    /// <summary>The value where two conductances in series meet.</summary>
    private static double Between(double first, double firstConductance, double second, double secondConductance) =>
        first + (second - first) / (1 + firstConductance / secondConductance);

    private void AddCutFace(in CutFace face, PieceFields fields, double[] unknowns)
    {
        if (!face.IsInterface)
            return;
        (FaceSide back, FaceSide front) = (face.Back, face.Front);
        Tally value = Tally.Of(Between(
            unknowns[back.Node] - fields.Sag(back), values.Diffusivity[back.Node] / back.Depth,
            unknowns[front.Node] - fields.Sag(front), values.Diffusivity[front.Node] / front.Depth));
        Materials[MaterialOf(back.Node)] += value;
        Materials[MaterialOf(front.Node)] += value;
    }

    private void AddWall(int index, WallFlow wall)
    {
        BoundaryFace face = cells.WallFaces[index];
        (int point, double unknown) = (face.Point, values.U[face.Point]);

        // How much higher than the unknown the face's foot and its centroid would be, if nothing passed it.
        (double footRise, double centroidRise) = (0, 0);
        if (cells.Cut?.PieceWalls[index] is PieceWall lie)
        {
            LocalField field = values.Pieces[point].Field;
            unknown = field.Value;
            footRise = unknown - (field with { Gradient = default }).At(lie.Step - lie.Along);

            // A wall that leaks has its rise from its flow, so that its mean obeys its condition.
            centroidRise = wall.Leak > 0 ? -wall.Deferred / wall.Leak : footRise + field.At(lie.Along) - unknown;
        }
        double resistance = wall.Depth / (values.Diffusivity[point] * face.Area);
        double Value(double rise) => wall.Fixed ?? unknown + rise + (face.Area > 0 ? resistance * (wall.Inflow - wall.Leak * rise) : 0);

        Tally foot = Tally.Of(Value(footRise));

        // A Dirichlet point has been counted. Its face's value may be that of another entry, and of another material.
        if (rows.Kinds[point] != RowKind.Dirichlet)
            Materials[MaterialOf(point)] += foot;
        if (wall.Condition.Entry >= 0)
            Boundaries[wall.Condition.Entry] += foot with { Measure = face.Area, Integral = face.Area * Value(centroidRise) };
    }

    /// <summary>Replaces the value at a piece's point by its mean, and adds the top of its parabola.</summary>
    private void AddPiece(in PieceShape piece)
    {
        LocalField field = values.Pieces[piece.Node].Field;
        double volume = cells.Volumes[piece.Node];
        double integral = volume * (field.Value + Point.Dot(field.Gradient, piece.Centroid));
        if (field.Consumption.Net != 0 && field.Bending.Trace > 0)
        {
            Span<double> bends = stackalloc double[3];
            Span<Point> axes = stackalloc Point[3];
            field.Bending.Decompose(bends, axes);
            (double low, double high, double moment) = ShapeAlong(axes[0], piece.Node);
            double curvature = bends[0] * field.Consumption.Curvature(bends[0] * Math.Max(low * low, high * high));
            integral += 0.5 * curvature * moment;

            double slope = Point.Dot(field.Gradient, axes[0]);
            double top = -slope / curvature;
            if (top > low && top < high)
                Materials[MaterialOf(piece.Node)] += Tally.Of(field.Value + 0.5 * slope * top);
        }
        Materials[MaterialOf(piece.Node)] += Tally.Empty with { Integral = integral - volume * values.U[piece.Node] };
    }

    /// <summary>
    /// For the height <c>s</c> above a piece's unknown along an axis: its range over the centroids of the faces, and
    /// <c>∫ s² dV = ∮ s³/3 n·axis dA</c>. Over a face, the mean of <c>s³</c> is <c>s³ + 3 s σ²</c> at its centroid.
    /// </summary>
    private (double Low, double High, double Moment) ShapeAlong(Point axis, int piece)
    {
        CutVolumes cut = cells.Cut!;
        List<(double Height, double Area, double Cosine)> faces = [];
        foreach (int side in cut.Sides(piece))
        {
            CutFace face = cut.SeenFrom(side);
            faces.Add((Point.Dot(face.Back.Step, axis), face.Area, Point.Dot(face.Normal, axis)));
        }
        for ((int wall, int end) = cut.Walls(piece); wall < end; wall++)
        {
            BoundaryFace face = cut.WallFaces[wall];
            faces.Add((Point.Dot(cut.PieceWalls[wall]!.Value.Step, axis), face.Area, Point.Dot(face.Normal, axis)));
        }

        Tally range = faces.Aggregate(Tally.Of(0), (all, face) => all + Tally.Of(face.Height));
        double thickness = range.Max - range.Min;
        double moment = 0;
        foreach ((double height, double area, double cosine) in faces)
        {
            // The face is taken to be a segment or a square, over which the variance is a twelfth of the squared rise.
            double squaredRise = (_cloud.Dimension == 2 ? area * area : area) * (1 - cosine * cosine);
            double variance = Math.Min(squaredRise, thickness * thickness) / 12;
            moment += area * cosine * height * (height * height / 3 + variance);
        }
        return (range.Min, range.Max, Math.Clamp(moment, 0, cells.Volumes[piece] * thickness * thickness));
    }
}
