using System.Text;

namespace FastGfdm.IO.Tests;

/// <summary>A folder for one test's files.</summary>
internal sealed class TemporaryFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("fastgfdm-").FullName;

    public string PathOf(string name) => Path.Combine(Root, name);

    public string Write(string name, string text, Encoding? encoding = null)
    {
        File.WriteAllText(PathOf(name), text, encoding ?? new UTF8Encoding(false));
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
