namespace FastGfdm.Linear;
internal static class Tuning
{
    static double E(string n, double d) => Environment.GetEnvironmentVariable(n) is { } s ? double.Parse(s) : d;
    public static int Size = (int)E("SIZE", 5), Size0 = (int)E("SIZE0", 5), Sweeps = (int)E("SWEEPS", 2), Sweeps0 = (int)E("SWEEPS0", 2), Pre = (int)E("PRE", 0), Depth = (int)E("DEPTH", 2), Acc = (int)E("ACC", 0), Global = (int)E("GLOBAL", 1), Block = (int)E("BLOCK", 2048), Fill = (int)E("FILL", 40), Order = (int)E("ORDER", 1), X = (int)E("X", 0);
    public static double Damp = E("DAMP", 0.3), Omega = E("OMEGA", 1), Theta = E("THETA", 0.25), Over = E("OVER", 1), Drop = E("DROP", 1e-3), Relax = E("RELAX", 1), Y = E("Y", 0);
}
