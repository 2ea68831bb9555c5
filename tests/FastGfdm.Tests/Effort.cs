namespace FastGfdm.Tests;

internal static class Effort
{
    /// <summary>Multiplies the count of seeds in the property tests that honour it, for a long run.</summary>
    public static int Factor { get; } = int.TryParse(Environment.GetEnvironmentVariable("FASTGFDM_EFFORT"), out int factor) ? factor : 1;
}
