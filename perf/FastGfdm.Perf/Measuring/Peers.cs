namespace FastGfdm.Perf.Measuring;

/// <summary>What happens where another library is not installed.</summary>
internal static class Peers
{
    /// <summary>A missing library is a reason to skip on a user's machine, and an error where <c>CI=true</c>.</summary>
    public static T OrSkipped<T>(Func<T> measure, Func<string, T> skipped)
    {
        try
        {
            return measure();
        }
        catch (NativeLibraryException missing) when (Environment.GetEnvironmentVariable("CI") != "true")
        {
            return skipped(missing.Message.ReplaceLineEndings(" "));
        }
    }
}
