using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using FastGfdm.IO.Tests;

namespace FastGfdm.Tests;

/// <summary>Many public types share one namespace whatever their folder, so a type's folder is found from its source file.</summary>
public sealed partial class FolderOrderTests
{
    /// <summary>As in docs/architecture.md. The first is the files that lie in no folder.</summary>
    private static readonly string[] Order =
    [
        "", "Compute", "Linear", "Geometry", "Clouds", "Stencils", "Cells", "Fitting", "Upkeep", "Terms", "Schemes", "Results", "Drivers",
        "Solving",
    ];

    [Fact]
    public void A_folder_uses_only_those_above_it()
    {
        Dictionary<string, string> folders = FoldersOfTypes();
        Assert.Equal(Order.Order(), folders.Values.Distinct().Order());

        // A nested type lies with the type around it.
        string FolderOf(IType type) => folders.GetValueOrDefault(type.FullName.Split('+', '/', '`', '<', '[', '&', '*')[0]);
        Architecture library = new ArchLoader().LoadAssembly(typeof(DiffusionSolver).Assembly).Build();
        IType[] types = [.. library.Types.Where(type => type.FullName.StartsWith("FastGfdm.", StringComparison.Ordinal))];
        Assert.Empty(types.Where(type => FolderOf(type) is null).Select(type => type.FullName));

        var uses = types
            .SelectMany(user => user.Dependencies
                .SelectMany(use => use.TargetGenericArguments.Select(argument => argument.Type).Append(use.Target))
                .Select(used => (User: user, Used: used)))
            .Where(use => FolderOf(use.Used) is not null)
            .ToList();
        Assert.Contains(uses, use => (FolderOf(use.User), FolderOf(use.Used)) == ("Drivers", "Schemes"));
        string[] upward =
        [
            .. uses.Where(use => Array.IndexOf(Order, FolderOf(use.Used)) > Array.IndexOf(Order, FolderOf(use.User)))
                .Select(use => $"{FolderOf(use.User)}/{use.User.Name} uses {FolderOf(use.Used)}/{use.Used.Name}")
                .Distinct(),
        ];
        Assert.True(upward.Length == 0, string.Join('\n', upward));
    }

    private static Dictionary<string, string> FoldersOfTypes()
    {
        string library = Path.Combine(Checkout.Root, "src", "FastGfdm");
        Dictionary<string, string> folders = [];
        foreach (string file in Directory.GetFiles(library, "*.cs", SearchOption.AllDirectories))
        {
            string[] path = Path.GetRelativePath(library, file).Split(Path.DirectorySeparatorChar);
            string folder = path.Length > 1 ? path[0] : "";
            string text = File.ReadAllText(file);
            foreach (Match declaration in Declaration().Matches(text))
            {
                string type = $"{Namespace().Match(text).Groups[1]}.{declaration.Groups["name"]}";
                Assert.True(folders.TryAdd(type, folder) || folders[type] == folder, $"{type} has parts in two folders");
            }
        }
        return folders;
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^(public|internal) [a-z ]*(class|struct|interface|enum|record|delegate \S+) (?<name>[A-Z]\w*)",
        RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
