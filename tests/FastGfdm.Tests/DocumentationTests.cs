using System.Text.RegularExpressions;

namespace FastGfdm.Tests;

/// <summary>
/// A code sample in the docs is a copy of a named region of a program that runs. A region starts with <c>#region name</c> in C#,
/// <c>// region name</c> in C and <c>! region name</c> in Fortran, and ends with <c>endregion</c> written likewise.
/// </summary>
public sealed partial class DocumentationTests
{
    [Fact]
    public void Every_code_sample_is_a_region_of_a_program_that_runs()
    {
        string root = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(root, "FastGfdm.sln")))
            root = Path.GetDirectoryName(root);
        string[] Files(string folder, string pattern) =>
            Directory.GetFiles(Path.Combine(root, folder), pattern, SearchOption.AllDirectories);

        HashSet<string> regions = [.. Files("examples", "*").Concat(Files("tests", "*.cs"))
            .SelectMany(file => Region().Matches(File.ReadAllText(file)), (_, match) => Unindented(match))];
        var samples = Files("docs", "*.md").Append(Path.Combine(root, "README.md"))
            .SelectMany(page => Sample().Matches(File.ReadAllText(page)), (page, match) => (Page: page, Code: Unindented(match)))
            .ToList();

        Assert.NotEmpty(samples);
        Assert.All(samples, sample => Assert.True(
            regions.Contains(sample.Code), $"No region under examples/ or tests/ equals this sample in {sample.Page}:\n{sample.Code}"));
    }

    private static string Unindented(Match match)
    {
        string[] lines = match.Groups["code"].Value.TrimEnd().Split('\n');
        int indent = lines.Where(line => line.Trim().Length > 0).Min(line => line.Length - line.TrimStart().Length);
        return string.Join('\n', lines.Select(line => line[Math.Min(indent, line.Length)..].TrimEnd()));
    }

    [GeneratedRegex(@"^ *(#|// |! )region [\w-]+\r?\n(?<code>.*?)^ *\1endregion", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Region();

    [GeneratedRegex(@"^ *```(csharp|cs|c#|c|cpp|fortran|f90)\r?\n(?<code>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Sample();
}
