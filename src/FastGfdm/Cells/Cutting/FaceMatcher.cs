namespace FastGfdm.Cells.Cutting;

/// <summary>Lists the faces of a cut cell's pieces: to each other, and to whatever lies across the cell's own faces.</summary>
internal sealed class FaceMatcher(CellStore cells, NodeNumbers nodes)
{
    /// <summary>An interface in a face of the cell has a normal with at least this much in the piece's bending. A step has not.</summary>
    private const double LeastAlignment = 0.5;

    /// <summary>Adds each face that has a side in this process. A face between two cut cells is left to one of them.</summary>
    public void AddFaces(CutCell cell, List<CutFace> faces)
    {
        if (cells.Owns(cell.Site))
            faces.AddRange(cell.Faces.Select(face => Inner(cell, face)));
        foreach ((int site, List<Opening> openings) in cell.Openings)
        {
            if (!cells.Owns(cell.Site) && !cells.Owns(site))
                continue;
            if (cells.Cut[site] is not CutCell other)
                AddFacesToWhole(cell, site, openings, faces);
            else if (ComesFirst(cell.Origin, other.Origin) && other.Openings.TryGetValue(cell.Site, out List<Opening>? theirs))
                AddFacesToCut(cell, other, Overlaps(cell, other, openings, theirs), faces);
        }
    }

    /// <summary>By position and not by number, so that two ranks agree.</summary>
    private static bool ComesFirst(Point a, Point b) => (a.X, a.Y, a.Z).CompareTo((b.X, b.Y, b.Z)) < 0;

    private static Dictionary<(int Own, int Theirs), FaceSum> Overlaps(CutCell cell, CutCell other, List<Opening> own, List<Opening> theirs)
    {
        Dictionary<(int, int), FaceSum> sums = [];
        Point normal = own[0].Plane.Normal;
        void Add(int piece, int across, double area, Point centroid)
        {
            if (!sums.TryGetValue((piece, across), out FaceSum? sum))
                sums[(piece, across)] = sum = new FaceSum();
            sum.Add(area, normal, centroid);
        }

        if (theirs.TrueForAll(opening => opening.Piece == theirs[0].Piece))
        {
            own.ForEach(opening => Add(opening.Piece, theirs[0].Piece, opening.Area, opening.Shape.Centroid));
            return sums;
        }

        Bounds[] boxes = [.. own.Select(opening => opening.Shape.Bounds().Inflated(cell.Tolerance))];
        foreach (Opening opening in theirs)
        {
            Polygon shape = opening.Shape.Moved(other.Origin - cell.Origin);
            Bounds box = shape.Bounds();
            for (int k = 0; k < own.Count; k++)
            {
                if (!boxes[k].Intersects(box))
                    continue;

                // The larger one clips, since a speck has no edges that could.
                (Polygon small, Polygon large) = own[k].Shape.Area < shape.Area ? (own[k].Shape, shape) : (shape, own[k].Shape);
                if (small.Overlap(large, normal, cell.Tolerance) is Polygon common)
                    Add(own[k].Piece, opening.Piece, common.Area * own[k].Area / own[k].Shape.Area, common.Centroid);
            }
        }
        return sums;
    }

    private static bool IsAligned(CellPiece piece, Point normal) =>
        piece.Bending.Trace == 0 || Point.Dot(normal, piece.Bending * normal) > LeastAlignment;

    private FaceSide Side(CutCell cell, int number, Point centroid)
    {
        CellPiece piece = cell.Pieces[number];
        Point step = centroid - piece.Centre;
        return new FaceSide(nodes.Of(cell.Site, number), 0, step, piece.Bending * step, piece.Volume);
    }

    private CutFace Inner(CutCell cell, InnerFace inner)
    {
        FaceSum face = inner.Face;
        (FaceSide back, FaceSide front) = (Side(cell, inner.Back, face.Centroid), Side(cell, inner.Front, face.Centroid));
        return inner.IsInterface
            ? CutFace.AcrossInterface(back, front, face.Area, face.Normal, inner.Resisting)
            : CutFace.Oblique(back, front, face.ProjectedArea, face.Normal, isInterface: false);
    }

    private void AddFacesToWhole(CutCell cell, int site, List<Opening> openings, List<CutFace> faces)
    {
        foreach (IGrouping<int, Opening> part in openings.GroupBy(opening => opening.Piece))
        {
            var face = new FaceSum();
            foreach (Opening opening in part)
                face.Add(opening.Area, opening.Plane.Normal, opening.Shape.Centroid);
            if (face.Area <= cell.LeastArea)
                continue;

            // Within one region, u bends in the whole cell as it does in the piece.
            CellPiece piece = cell.Pieces[part.Key];
            bool isInterface = !piece.Region.Holds(cells.Cloud[site]);
            Point step = face.Centroid - (cells.Cloud[site] - cell.Origin);
            double volume = cells.Cloud.IsBoundary[site] ? 0 : cells.Volumes[site];
            var whole = new FaceSide(nodes.Of(site, 0), 0, step, isInterface ? default : piece.Bending * step, volume);
            FaceSide own = Side(cell, part.Key, face.Centroid);
            faces.Add(isInterface && IsAligned(piece, face.Normal)
                ? CutFace.AcrossInterface(own, whole, face.Area, face.Normal, (1, 1))
                : CutFace.Oblique(own, whole, face.Area, face.Normal, isInterface));
        }
    }

    private void AddFacesToCut(CutCell cell, CutCell other, Dictionary<(int Own, int Theirs), FaceSum> overlaps, List<CutFace> faces)
    {
        foreach (((int own, int theirs), FaceSum face) in overlaps)
        {
            if (face.Area <= cell.LeastArea)
                continue;
            FaceSide back = Side(cell, own, face.Centroid);
            FaceSide front = Side(other, theirs, face.Centroid - (other.Origin - cell.Origin));
            bool isInterface = !cell.Pieces[own].Region.Continues(other.Pieces[theirs].Region, cell.Origin + face.Centroid);
            faces.Add(isInterface && IsAligned(cell.Pieces[own], face.Normal) && IsAligned(other.Pieces[theirs], face.Normal)
                ? CutFace.AcrossInterface(back, front, face.Area, face.Normal, (1, 1))
                : CutFace.Oblique(back, front, face.Area, face.Normal, isInterface));
        }
    }
}
