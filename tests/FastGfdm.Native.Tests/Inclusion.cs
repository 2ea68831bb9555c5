namespace FastGfdm.Native.Tests;

/// <summary>The paper's interior problem: an inclusion that touches no boundary, here in two or three dimensions.</summary>
internal sealed class Inclusion(double jump, int dimension = 2)
{
    public DiffusionProblem Problem => new(dimension == 2 ? Domain.Box([-1, -1], [1, 1]) : Domain.Box([-1, -1, -1], [1, 1, 1]))
    {
        Diffusivity = Diffusivity,
        Source = site => dimension * Math.PI * Math.PI / 4 * Bump(site),
        Boundaries = [Boundary.Dirichlet(0).Named("rim")],
    };

    public double Exact(Site site) => (Bump(site) - 0.75) / Diffusivity(site) + 0.75;

    private static double Bump(Site site) =>
        Math.Cos(Math.PI * site.X / 2) * Math.Cos(Math.PI * site.Y / 2) * Math.Cos(Math.PI * site.Z / 2);

    private double Diffusivity(Site site) => Bump(site) > 0.75 ? jump : 1;
}
