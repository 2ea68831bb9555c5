namespace FastGfdm.Cells.Cutting;

/// <summary>A cell that all described surfaces have split into fragments, measured from its site.</summary>
/// <param name="site">The site's number in the sorted cloud.</param>
/// <param name="origin">Its position.</param>
/// <param name="dimension">2 or 3.</param>
/// <param name="tolerance">A vertex this close to a plane lies on it.</param>
internal sealed class SplitCell(int site, Point origin, int dimension, double tolerance)
{
    public int Site => site;

    public Point Origin => origin;

    public int Dimension => dimension;

    public double Tolerance => tolerance;

    /// <summary>Those that lie in the domain.</summary>
    public List<Fragment> Fragments { get; set; } = [];

    /// <summary>Whether a boundary condition ends on one of its walls.</summary>
    public bool HasPatchEdge { get; set; }

    /// <summary>Whether a formula has more detail here than could be resolved.</summary>
    public bool IsUnresolved { get; set; }

    /// <summary>The distance to the farthest vertex.</summary>
    public double Reach { get; private set; }

    /// <summary>A face smaller than this is an artefact of the tolerance.</summary>
    public double LeastArea => dimension == 2 ? tolerance : tolerance * Reach;

    public void MeasureReach()
    {
        double squared = 0;
        foreach (Fragment fragment in Fragments)
        {
            foreach (Portal portal in fragment.Portals)
            {
                foreach (Point vertex in portal.Shape.Vertices)
                    squared = Math.Max(squared, vertex.LengthSquared);
            }
        }
        Reach = Math.Sqrt(squared);
    }

    /// <summary>Each portal between two fragments in the domain that no wall closes, with its open area.</summary>
    public IEnumerable<(Portal Portal, double Area)> InnerPortals()
    {
        foreach (Fragment fragment in Fragments)
        {
            foreach (Portal portal in fragment.Portals)
            {
                if (portal.Back == fragment && portal.Front?.Region is not null && fragment.OpenArea(portal) is double area and > 0)
                    yield return (portal, area);
            }
        }
    }

    public bool IsInterface(Portal portal) => !portal.Back.Region!.Continues(portal.Front!.Region!, origin + portal.Shape.Centroid);

    /// <summary>
    /// Joins the fragments of one region and one sector that touch, and numbers them by piece. The largest piece is the first.
    /// </summary>
    public List<List<Fragment>> Connect()
    {
        foreach (Fragment fragment in Fragments)
            fragment.Piece = -1;
        List<List<Fragment>> pieces = [];
        foreach (Fragment seed in Fragments)
        {
            if (seed.Piece < 0)
                pieces.Add(Spread(seed, pieces.Count));
        }

        pieces = [.. pieces.OrderByDescending(piece => piece.Sum(fragment => fragment.Volume))];
        foreach ((int number, List<Fragment> piece) in pieces.Index())
            piece.ForEach(fragment => fragment.Piece = number);
        return pieces;
    }

    private List<Fragment> Spread(Fragment seed, int number)
    {
        List<Fragment> piece = [seed];
        seed.Piece = number;
        for (int k = 0; k < piece.Count; k++)
        {
            foreach (Portal portal in piece[k].Portals)
            {
                if (portal.Beyond(piece[k]) is not { Region: not null, Piece: < 0 } next || next.Sector != seed.Sector)
                    continue;
                if (IsInterface(portal) || portal.Back.OpenArea(portal) == 0)
                    continue;
                next.Piece = number;
                piece.Add(next);
            }
        }
        return piece;
    }
}
