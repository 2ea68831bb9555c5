namespace FastGfdm.Perf.Reporting;

internal static class Names
{
    /// <summary>A scheme as a problem file spells it, in Markdown.</summary>
    public static string Name(this Scheme scheme) => $"`{scheme.ToString().ToLowerInvariant()}`";

    public static string Name(this Scheme scheme, bool fitted) => $"{scheme.Name()}, {(fitted ? "fitted" : "unfitted")}";
}
