namespace FastGfdm;

/// <summary>A quantity that varies in space. It is called from several threads at once, and at any site more than once.</summary>
/// <remarks><see cref="DiffusionSolver"/> says when each field is read, and which values are kept.</remarks>
/// <param name="site">Where the value is wanted.</param>
public delegate double Field(Site site);

/// <summary>A place at which a <see cref="Field"/> or a condition is evaluated.</summary>
/// <param name="Position">The place.</param>
/// <param name="Index">
/// The number of the cloud's point that stands for this place, with which to look up the host's arrays; −1 while a cloud is being made.
/// </param>
/// <param name="Normal">On the boundary, the outward unit normal; elsewhere zero.</param>
public readonly record struct Site(Point Position, int Index = -1, Point Normal = default)
{
    /// <summary>The first coordinate.</summary>
    public double X => Position.X;

    /// <summary>The second coordinate.</summary>
    public double Y => Position.Y;

    /// <summary>The third coordinate; zero in two dimensions.</summary>
    public double Z => Position.Z;
}
