using FastGfdm.Clouds;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// The flat faces between fitted pairs miss a curved interface slightly. What they leave on the wrong side gets no unknown, as whole
/// cells of pairs have a few times less error than pieces. Unless only η differs, its volume goes to the cell across the face, so that a
/// material's volume and power stay right.
/// </summary>
internal sealed class Slivers(SortedCloud cloud)
{
    /// <summary>The mean thickness of a sliver at a curved interface, in units of h. The fitter keeps within a third of this.</summary>
    public const double ThickestCurved = 0.03;

    /// <summary>At a flat interface the fitter is off only by its bisection, and anything thicker would spoil an exact solution.</summary>
    public const double ThickestFlat = 1e-6;

    /// <summary>The points of a pair are at most this many h apart.</summary>
    private const double WidestPair = 0.6;

    /// <summary>The middle of a pair lies on the interface to within this share of their distance.</summary>
    private const double PairPrecision = 1e-4;

    private readonly List<int> _near = [];

    /// <summary>If all pieces but the first are slivers: the volumes to hand over, with the sites that take them. Else null.</summary>
    public List<(int Site, double Volume)>? Heirs(SplitCell cell, List<List<Fragment>> pieces)
    {
        List<(int Site, double Volume)> heirs = [];
        foreach (List<Fragment> piece in pieces.Skip(1))
        {
            double volume = piece.Sum(fragment => fragment.Volume);
            if (!IsThin(cell, piece, volume) || Heir(piece) is not int heir)
                return null;
            if (piece[0].Region!.DiffersBeyondDiffusivity(pieces[0][0].Region!))
                heirs.Add((heir, volume));
        }
        return heirs;
    }

    /// <summary>Whether all pieces but the first are as thin as slivers, and go on in a neighbour's cell, paired or not.</summary>
    public bool AreSlight(SplitCell cell, List<List<Fragment>> pieces) => pieces.Skip(1).All(piece =>
        IsThin(cell, piece, piece.Sum(fragment => fragment.Volume)) && Neighbours(piece).Any());

    /// <summary>Whether a piece is a thin skin on the cell's first piece, and touches no other.</summary>
    private bool IsThin(SplitCell cell, List<Fragment> piece, double volume)
    {
        (double area, bool isCurved) = (0, false);
        foreach (Fragment fragment in piece)
        {
            foreach (Portal portal in fragment.Portals)
            {
                if (portal.Beyond(fragment) is not { Region: not null } other || other.Piece == fragment.Piece)
                    continue;
                if (other.Piece != 0 || !cell.IsInterface(portal))
                    return false;
                area += portal.Shape.Area;
                isCurved |= portal.Level is not null;
            }
        }
        return volume < (isCurved ? ThickestCurved : ThickestFlat) * cloud.H[cell.Site] * area;
    }

    private int? Heir(List<Fragment> piece) =>
        Neighbours(piece).Where(site => IsPaired(site, piece[0].Region!)).Cast<int?>().FirstOrDefault();

    /// <summary>The sites of a piece's region that it has a face to, the largest face first.</summary>
    private IEnumerable<int> Neighbours(List<Fragment> piece) => piece.SelectMany(fragment => fragment.Portals)
        .Where(portal => portal.Plane.IsBisector)
        .GroupBy(portal => portal.Plane.Site, portal => portal.Shape.Area)
        .OrderByDescending(face => face.Sum())
        .Select(face => face.Key)
        .Where(site => piece[0].Region!.Holds(cloud[site]));

    private bool IsPaired(int site, Region region)
    {
        cloud.Tree.Within(cloud[site], WidestPair * cloud.H[site], _near);
        foreach (int other in _near)
        {
            Point step = cloud[other] - cloud[site];
            if (!region.Holds(cloud[site] + (0.5 + PairPrecision) * step) && region.Holds(cloud[site] + (0.5 - PairPrecision) * step))
                return true;
        }
        return false;
    }
}
