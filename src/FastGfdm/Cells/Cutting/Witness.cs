namespace FastGfdm.Cells.Cutting;

/// <summary>Finds a position in a piece at which the problem's own fields give the piece's coefficients.</summary>
internal static class Witness
{
    /// <summary>A position measured from the cell's site, and the fragment that it stands for; null if there is none.</summary>
    public static (Fragment Home, Point Point)? Find(List<Fragment> piece, Point origin, Domain? domain)
    {
        foreach (Fragment fragment in piece.OrderByDescending(fragment => fragment.Volume))
        {
            // If a curved surface passes the centroid on the other side than its plane does, the point moves with the surface.
            Point point = fragment.Centroid;
            foreach (Portal portal in fragment.Portals.Where(portal => portal.Level is not null))
            {
                if (!Holds(fragment.Region!, origin + point, domain))
                    point += (portal.Plane.Height(fragment.Centroid) - portal.TrueHeight(origin, point)) * portal.Plane.Normal;
            }
            if (point.IsFinite && Holds(fragment.Region!, origin + point, domain))
                return (fragment, point);
        }
        return null;
    }

    public static bool Holds(Region region, Point position, Domain? domain) =>
        region.Holds(position) && domain?.Contains(position) != false;
}
