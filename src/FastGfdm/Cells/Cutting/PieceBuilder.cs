namespace FastGfdm.Cells.Cutting;

/// <summary>Measures the pieces of a split cell, and the faces between them.</summary>
internal static class PieceBuilder
{
    /// <summary>Between the planes of a curved surface, a face below this share of the largest is a step, and no side of its own.</summary>
    private const double LargestStep = 0.1;

    public static CutCell Build(SplitCell split, Func<Point, Point?> thinAt, Domain? domain)
    {
        bool turns = Sectors.Divide(split);
        List<List<Fragment>> pieces = Specks.Remove(split, domain);
        var cell = new CutCell(split);
        foreach (List<Fragment> fragments in pieces)
            cell.Pieces.Add(Measure(split, fragments, cell));
        AddInnerFaces(split, cell);

        var placer = new PiecePlacer(cell, thinAt, domain);
        for (int piece = 0; piece < pieces.Count; piece++)
            placer.Place(piece, pieces[piece]);
        if (turns)
            Spreading.Apply(cell, split.Dimension);
        return cell;
    }

    private static CellPiece Measure(SplitCell split, List<Fragment> fragments, CutCell cell)
    {
        (double volume, Point moment) = (0, default);
        foreach (Fragment fragment in fragments)
            (volume, moment) = (volume + fragment.Volume, moment + fragment.Volume * fragment.Centroid);
        var piece = new CellPiece(fragments[0].Region!, volume, volume > 0 ? moment / volume : fragments[0].Centroid);

        List<FaceSum> walls = [];
        foreach (Fragment fragment in fragments)
        {
            foreach (Sheet wall in fragment.Walls.Where(wall => wall.Shape.Area > 0))
            {
                var face = new BoundaryFace(split.Site, wall.Facet, wall.Shape.Area, wall.Centroid, wall.Plane.Normal);
                piece.Walls.Add((face, FaceSum.For(walls, face.Normal).Add(face.Area, face.Normal, face.Centroid)));
            }
            foreach (Portal portal in fragment.Portals)
            {
                if (!portal.Plane.IsBisector || fragment.OpenArea(portal) is not (> 0 and double area))
                    continue;
                if (!cell.Openings.TryGetValue(portal.Plane.Site, out List<Opening>? openings))
                    cell.Openings[portal.Plane.Site] = openings = [];
                openings.Add(new Opening(fragment.Piece, portal.Shape, area, portal.Plane));
            }
        }
        return piece;
    }

    private static void AddInnerFaces(SplitCell split, CutCell cell)
    {
        var between = split.InnerPortals()
            .Where(inner => inner.Portal.Back.Piece != inner.Portal.Front!.Piece)
            .OrderByDescending(inner => inner.Area)
            .GroupBy(inner => (Back: Math.Min(inner.Portal.Back.Piece, inner.Portal.Front!.Piece),
                Front: Math.Max(inner.Portal.Back.Piece, inner.Portal.Front.Piece)));
        foreach (var portals in between)
        {
            List<FaceSum> sums = [];
            foreach ((Portal portal, double area) in portals)
            {
                Point normal = portal.Back.Piece == portals.Key.Back ? portal.Plane.Normal : -portal.Plane.Normal;
                FaceSum.For(sums, normal).Add(area, normal, portal.Shape.Centroid);
            }
            if (portals.Any(inner => inner.Portal.Level is not null))
                MergeSteps(sums);
            bool isInterface = split.IsInterface(portals.First().Portal);
            foreach (FaceSum sum in sums.Where(sum => sum.Area > cell.LeastArea))
                cell.Faces.Add(new InnerFace(portals.Key.Back, portals.Key.Front, sum, isInterface));
        }
    }

    private static void MergeSteps(List<FaceSum> sums)
    {
        FaceSum largest = sums.MaxBy(sum => sum.Area)!;
        foreach (FaceSum step in sums.FindAll(sum => sum.Area < LargestStep * largest.Area))
        {
            largest.AddStep(step);
            sums.Remove(step);
        }
    }
}
