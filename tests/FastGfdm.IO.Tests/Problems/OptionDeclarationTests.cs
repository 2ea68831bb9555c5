using System.Reflection;
using FastGfdm.Cells;
using FastGfdm.Linear;

namespace FastGfdm.IO.Tests.Problems;

/// <summary>The properties of the option records, their declarations, problem files and the docs cannot drift apart.</summary>
public sealed class OptionDeclarationTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_property_is_declared_once()
    {
        Assert.Equal(
            Properties<SolverOptions>().Select(property => property.Name).Except([nameof(SolverOptions.Progress)]).Order(),
            SolverOptions.Declarations.Select(option => option.Property).Order());
        Assert.Equal(
            Properties<CloudOptions>().Select(property => property.Name).Order(),
            CloudOptions.Declarations.Select(option => option.Property).Order());
        IEnumerable<string> solverKeys = SolverOptions.Declarations.Select(option => option.Key);
        Assert.Distinct(solverKeys.Concat(CloudOptions.Declarations.Select(option => option.Key)));
    }

    [Fact]
    public void A_declaration_sets_its_own_property_and_no_other()
    {
        Assert.All(SolverOptions.Declarations, option => Assert.Equal([option.Property], Changed(Change(option).Options)));
        Assert.All(CloudOptions.Declarations, option => Assert.Equal([option.Property], Changed(Change(option).Options)));
    }

    [Fact]
    public void A_problem_file_has_every_option_but_those_for_hosts()
    {
        Assert.All(SolverOptions.Declarations, option => AssertIsRead(option, file => file.Options with
        {
            Backend = file.Backend == "managed" ? null : Package.Instance,
            Triangulator = file.Cells == "local" ? null : Package.Instance,

            // These keys change the default scheme too.
            Scheme = option.Key is "method.cut" or "method.degree" ? Scheme.Hybrid : file.Options.Scheme,
        }));
        Assert.All(CloudOptions.Declarations, option => AssertIsRead(option, file => file.CloudOptions));
    }

    [Fact]
    public void The_docs_have_the_row_of_each_declaration_and_no_other()
    {
        string page = Path.Combine(Checkout.Root, "docs", "options.md");
        string[] written = [.. File.ReadLines(page).Where(line => line is ['|', ' ', '`', ..])];
        string[] declared = [.. SolverOptions.Declarations.Select(Row), .. CloudOptions.Declarations.Select(Row)];
        string[] missing = [.. declared.Except(written)], stale = [.. written.Except(declared)];
        Assert.True(
            missing.Length + stale.Length == 0,
            $"docs/options.md lacks these rows:\n{string.Join('\n', missing)}\nand must lose these:\n{string.Join('\n', stale)}");
    }

    [Fact]
    public void A_value_out_of_range_from_a_host_is_refused_by_its_property()
    {
        static string Refusal(Func<object> validate) => Assert.Throws<InvalidInputException>(validate).Message;
        Assert.Equal(
            "SolverOptions.Tolerance is NaN; it must be above 0 and below 1",
            Refusal(new SolverOptions { Tolerance = double.NaN }.Validated));
        Assert.Equal(
            "SolverOptions.Method is 7; it must be multigrid, ilu or direct",
            Refusal(new SolverOptions { Method = (LinearMethod)7 }.Validated));
        Assert.StartsWith("SolverOptions.Smoothing is -1;", Refusal(new SolverOptions { Smoothing = -1 }.Validated));
        Assert.StartsWith(
            "CloudOptions.Kind is 7;",
            Refusal(() => PointCloud.Generate(Domain.Box([0, 0], [1, 1]), 0.5, new CloudOptions { Kind = (CloudKind)7 })));
    }

    private static PropertyInfo[] Properties<T>() => typeof(T).GetProperties(BindingFlags.Public | BindingFlags.Instance);

    private static string[] Changed<T>(T options)
        where T : new() =>
        [.. Properties<T>().Where(p => !Equals(p.GetValue(options), p.GetValue(new T()))).Select(p => p.Name)];

    /// <summary>The options with one of them moved off its default, and the TOML for that value.</summary>
    private static (T Options, string Toml) Change<T>(OptionDeclaration<T> option)
        where T : new()
    {
        foreach (Sample sample in new[] { new Sample(isFirst: true), new Sample(isFirst: false) })
        {
            T options = option.Read(new T(), sample);
            if (!options.Equals(new T()))
                return (options, sample.Toml);
        }
        throw new InvalidOperationException($"{option.Key} changes nothing");
    }

    private static string Row<T>(OptionDeclaration<T> option)
        where T : new() =>
        $"| `{option.Key}` | `{option.Property}` | {option.Range} | {option.Default} | {option.Help}"
        + (option.IsForHostsOnly ? " Not in problem files. |" : " |");

    private void AssertIsRead<T>(OptionDeclaration<T> option, Func<ProblemFile, T> optionsOf)
        where T : new()
    {
        string path = _folder.Write("problem.toml", "[domain]\nbox = [[0, 0], [1, 1]]\n[cloud]\nh = 0.5\n");
        (T expected, string toml) = Change(option);
        if (option.IsForHostsOnly)
            Assert.Throws<InvalidInputException>(() => ProblemFile.Load(path, $"{option.Key}={toml}"));
        else
            Assert.Equal(expected, optionsOf(ProblemFile.Load(path, $"{option.Key}={toml}")));
    }

    /// <summary>One of two different values that any option allows.</summary>
    private sealed class Sample(bool isFirst) : IWrittenValue
    {
        private static readonly double[] Numbers = [0.001, 0.01, 0.5, 1, 2, 3, 4, 100];

        public string Toml { get; private set; }

        public bool IsFromFile => true;

        public bool AsBoolean() => Written(isFirst, isFirst ? "true" : "false");

        public string AsWord(string[] words) => Written(words[isFirst ? 0 : 1], $"\"{words[isFirst ? 0 : 1]}\"");

        public double AsNumber(NumberRange range)
        {
            double number = Numbers.Where(range.Contains).ElementAt(isFirst ? 0 : 1);
            return Written(number, FormattableString.Invariant($"{number}"));
        }

        public object FromPackage(string word) => Package.Instance;

        private T Written<T>(T value, string toml)
        {
            Toml = toml;
            return value;
        }
    }

    /// <summary>Stands for what a native package provides. It is never called.</summary>
    private sealed class Package : ILinearBackend, ITriangulator
    {
        public static readonly Package Instance = new();

        public string Name => "package";

        public LinearMethod DefaultMethod => LinearMethod.Direct;

        public IApproximateInverse Prepare(CsrMatrix matrix, LinearSetup setup) => throw new NotSupportedException();

        public int[] Triangulate(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => throw new NotSupportedException();
    }
}
