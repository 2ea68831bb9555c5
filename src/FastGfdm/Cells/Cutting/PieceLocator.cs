using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells.Cutting;

/// <summary>Finds the control volume of a cut cloud that holds a position, by cutting that one cell again. It serves one thread.</summary>
internal sealed class PieceLocator
{
    /// <summary>A line or a picture asks for one cell many times in a row, and then for its neighbours.</summary>
    private const int RememberedCells = 1024;

    private readonly CutTable _table;
    private readonly SortedCloud _sites;
    private readonly CellCutter _cutter;
    private readonly HashSet<int> _pieces;
    private readonly Dictionary<int, (SplitCell Split, CutCell Cell)> _recent = [];

    public PieceLocator(CutTable table, Workers workers)
    {
        _table = table;
        _sites = new SortedCloud(workers);
        _sites.Load(table.Sites);
        _cutter = new CellCutter(_sites, table.Description, workers.SimdWidth);
        _pieces = [.. table.Pieces.Select(piece => piece.Node)];
    }

    /// <summary>The volume's point; for a piece also the step from its unknown to the position.</summary>
    public (int Node, Point? Offset) Locate(Point position)
    {
        int site = NearestOwn(position);
        if (!_pieces.Contains(_table.Nodes.Of(site, 0)))
            return (_table.Nodes.Of(site, 0), null);
        if (!_recent.TryGetValue(site, out (SplitCell Split, CutCell Cell) found))
        {
            if (_recent.Count == RememberedCells)
                _recent.Clear();
            _recent[site] = found = _cutter.Rebuild(site);
        }

        Point local = position - found.Cell.Origin;
        double Outside(Fragment fragment) => fragment.Portals.Max(portal =>
            (portal.Back == fragment ? 1 : -1) * portal.TrueHeight(found.Cell.Origin, local));
        Fragment home = found.Split.Fragments.MinBy(Outside)!;
        return (_table.Nodes.Of(site, home.Piece), PiecePlacer.Offset(found.Cell, home, local));
    }

    /// <summary>On a face between two ranks' cells either rank may be asked, and it knows only its own side.</summary>
    private int NearestOwn(Point position)
    {
        int nearest = _sites.Tree.Nearest(position);
        bool IsOwned(int site) => _sites.HostIndex[site] < _table.Nodes.OwnedSites;
        if (IsOwned(nearest))
            return nearest;
        List<int> near = [];
        _sites.Tree.Within(position, (_sites[nearest] - position).Length + _sites.H[nearest], near);
        return near.Where(IsOwned).DefaultIfEmpty(nearest).MinBy(site => (_sites[site] - position).LengthSquared);
    }
}
