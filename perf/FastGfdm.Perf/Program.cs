using System.CommandLine;
using FastGfdm;
using FastGfdm.Perf;
using FastGfdm.Perf.Benchmarks;
using FastGfdm.Perf.Growth;
using FastGfdm.Perf.Paper;
using FastGfdm.Perf.Race;
using FastGfdm.Perf.Studies;
using FastGfdm.Perf.Targets;

if (args is [Trial.Command, string request])
    return TrialRunner.Serve(request);
if (args is [FileRun.Command, string path])
    return FileRun.Serve(path);
if (args is [RaceRunner.Command])
    return RaceRunner.Serve();

var quick = new Option<bool>("--quick") { Description = "Tiny sizes and one run: shows that the part works, and measures nothing." };
var folder = new Option<string>("--out") { Description = "The folder for the results.", DefaultValueFactory = _ => "artifacts/perf" };
var baseline = new Option<FileInfo>("--baseline") { Description = "The JSON of an earlier run, to compare with." }.AcceptExistingOnly();
var runs = new Option<int?>("--runs") { Description = "The runs behind each time." };
var finest = new Option<double?>("--finest") { Description = "The smallest h in two dimensions." };
var only = new Option<string[]>("--only") { Description = "The rows or sections to run.", AllowMultipleArgumentsPerToken = true };
var tool = new Option<FileInfo>("--tool") { Description = "The installed fastgfdm command, to time its start." }.AcceptExistingOnly();
var root = new RootCommand("Benchmarks of FastGfdm. Each part writes PART.md and PART.json.");

AddPart("timing", "The paper's timing table.", TimingTable.Run, runs);
AddPart("paper", "The paper's plots, node fractions and flux error.", PaperResults.Run, only);
AddPart("kernels", "Each kernel, stage and level of reuse, with allocations.", BenchmarkTables.Run, runs, only);
AddPart("targets", "Speed and memory against peers and targets.", TargetTable.Run, runs, only, tool);
AddPart("robustness", "Iterations and error over sizes and jumps.", Robustness.Run, only);
AddPart("schemes", "Error, time, memory and order of each scheme.", SchemeComparison.Run, runs, only);
AddPart("growth", "How the cost follows the facets, bodies and materials of the input, and h.", GrowthTables.Run, only);
return root.Parse(args).Invoke();

void AddPart(string name, string description, Func<Settings, IEnumerable<Table>> part, params Option[] own)
{
    var command = new Command(name, description) { quick, folder, baseline, finest };
    Array.ForEach(own, command.Add);
    command.SetAction(parsed =>
    {
        try
        {
            Run(name, part, parsed);
            return 0;
        }
        catch (Exception failure) when (failure is SuiteException or NativeLibraryException or InvalidInputException or IOException)
        {
            Console.Error.WriteLine($"error: {failure.Message}");
            return 1;
        }
    });
    root.Add(command);
}

void Run(string name, Func<Settings, IEnumerable<Table>> part, ParseResult parsed)
{
    var settings = new Settings(
        parsed.GetValue(quick), Path.GetFullPath(parsed.GetRequiredValue(folder)), parsed.GetValue(runs), parsed.GetValue(finest),
        parsed.GetValue(only) ?? [], parsed.GetValue(tool)?.FullName);
    if (settings.Runs < 1 || settings.Finest is <= 0 or > 0.1)
        throw new SuiteException("--runs must be at least 1, and --finest above 0 and at most 0.1");
    Report? saved = parsed.GetValue(baseline) is { } file ? Report.Load(file.FullName, name) : null;
    Directory.CreateDirectory(settings.Folder);

    // Saved after each table, so that a long run which fails late keeps what it has.
    var report = new Report(name, string.Join(' ', args), settings.Quick, DateTime.UtcNow, Machine.Describe(), []);
    foreach (Table table in part(settings))
    {
        report.Tables.Add(table);
        report.Save(settings.Folder, saved);
    }
    Console.Write(Markdown.Of(report, saved));
}
