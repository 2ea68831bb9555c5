using MathNet.Numerics.RootFinding;

namespace FastGfdm.Tests.Drivers;

internal static class Roots
{
    public static double Between(double low, double high, Func<double, double> function) =>
        Bisection.FindRoot(function, low, high, accuracy: 1e-10, maxIterations: 200);
}
