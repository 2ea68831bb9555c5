namespace FastGfdm.Native.Tests;

/// <summary>A test of a missing library skips with the reason on a user's machine, and fails in CI.</summary>
internal static class Installed
{
    private static bool InCi => string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase);

    /// <summary>What <paramref name="load"/> makes, such as <c>() => new MklBackend()</c>.</summary>
    public static T OrSkip<T>(Func<T> load)
    {
        try
        {
            return load();
        }
        catch (NativeLibraryException missing) when (!InCi)
        {
            Assert.Skip(missing.Message);
            throw;
        }
    }
}
