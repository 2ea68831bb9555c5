namespace FastGfdm.IO.Tests;

/// <summary>The checkout that the tests were built in.</summary>
internal static class Checkout
{
    public static string Root
    {
        get
        {
            string folder = AppContext.BaseDirectory;
            while (!File.Exists(Path.Combine(folder, "FastGfdm.sln")))
                folder = Path.GetDirectoryName(folder);
            return folder;
        }
    }
}
