namespace FastGfdm.Cells.Cutting;

/// <summary>Joins pieces that are only artefacts of cutting to a neighbour, since unknowns of their own would slow the solve.</summary>
internal static class Specks
{
    /// <summary>
    /// What a sector's plane chips off a piece of the same region goes back to it, if it is below this share of its volume.
    /// </summary>
    private const double LargestChip = 0.05;

    /// <summary>To lose a piece of more than this share of the cell is to leave a detail unresolved.</summary>
    private const double LargestLoss = 1e-4;

    /// <summary>The pieces that are left.</summary>
    public static List<List<Fragment>> Remove(SplitCell cell, Domain? domain)
    {
        List<List<Fragment>> pieces = cell.Connect();
        double[] volumes = [.. pieces.Select(piece => piece.Sum(fragment => fragment.Volume))];
        bool changed = false;
        foreach ((int number, List<Fragment> piece) in pieces.Index())
        {
            Fragment? host =
                Neighbour(piece, (portal, other) => volumes[number] < LargestChip * volumes[other.Piece] && !cell.IsInterface(portal));

            // Where two planes for one curved surface meet, they may leave a crumb that the surface itself does not. One that is
            // too small to keep any face would have no equation.
            bool hasFace = piece.Exists(fragment => fragment.Portals.Exists(portal => portal.Shape.Area > cell.LeastArea));
            if (host is null && (!hasFace || Witness.Find(piece, cell.Origin, domain) is null))
            {
                host = Neighbour(piece, (_, _) => true);
                cell.IsUnresolved |= volumes[number] > LargestLoss * volumes.Sum();
            }
            if (host is null)
                continue;
            piece.ForEach(fragment => (fragment.Region, fragment.Sector) = (host.Region, host.Sector));
            changed = true;
        }
        return changed ? cell.Connect() : pieces;
    }

    /// <summary>The fragment of another piece that has the largest portal to this one, among those that suit.</summary>
    private static Fragment? Neighbour(List<Fragment> piece, Func<Portal, Fragment, bool> suits)
    {
        (Fragment? best, double largest) = (null, 0);
        foreach (Fragment fragment in piece)
        {
            foreach (Portal portal in fragment.Portals)
            {
                if (portal.Shape.Area > largest && portal.Beyond(fragment) is { Region: not null } other && other.Piece != fragment.Piece
                    && suits(portal, other) && portal.Back.OpenArea(portal) > 0)
                    (best, largest) = (other, portal.Shape.Area);
            }
        }
        return best;
    }
}
