using FastGfdm.Examples;

// Runs the examples that are named on the command line, or all of them. Each checks its own results.
Dictionary<string, Action<Checks>> examples = new()
{
    ["first"] = FirstSolve.Run,
    ["accuracy"] = ToAccuracy.Run,
    ["shapes"] = Shapes.Run,
    ["bar"] = HeatedBar.Run,
    ["ice"] = FreezingWater.Run,
    ["vortex"] = Vortex.Run,
    ["melting"] = MeltingVortex.Run,
    ["parts"] = Parts.Run,
};
if (args.FirstOrDefault(name => !examples.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no example \"{unknown}\"; choose from {string.Join(", ", examples.Keys)}.");
    return 2;
}

var checks = new Checks();

// Some examples write files.
DirectoryInfo scratch = Directory.CreateTempSubdirectory();
Environment.CurrentDirectory = scratch.FullName;
try
{
    foreach (string name in args.Length > 0 ? args : [.. examples.Keys])
    {
        Console.WriteLine(name);
        examples[name](checks);
    }
}
finally
{
    Environment.CurrentDirectory = Path.GetTempPath();
    scratch.Delete(recursive: true);
}
return checks.AllPassed ? 0 : 1;
