using System.Text;
using FastGfdm.IO.Csv;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Tests.Csv;

/// <summary>The parts of a file that the ranks of a job keep, each read here as its rank would.</summary>
public sealed class CsvPartTests : IDisposable
{
    private static readonly Domain Square = Domain.Box([0, 0], [1, 1]);

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("lattice", 3)]
    [InlineData("shuffled", 4)]
    [InlineData("graded", 4)]
    public void Parts_are_equal_boxes_that_hold_each_row_once_with_its_line(string kind, int parts)
    {
        const int Side = 150, Count = Side * Side;
        Point[] points = [.. Enumerable.Range(0, Count).Select(i => new Point(i % Side, i / Side) / Side)];
        if (kind == "graded")
            points = Array.ConvertAll(points, p => new Point(Math.Pow(1e-20, p.X), Math.Pow(1e-20, p.Y)));
        if (kind == "shuffled")
            new Random(1).Shuffle(points);
        string rows = string.Concat(points.Select((p, i) => FormattableString.Invariant($"{p.X};{p.Y};{i + 3}\r\n")));
        string path = _folder.Write("points.csv", "title\r\nx;y;line\r\n" + rows.Replace('.', ','), Encoding.Unicode);

        List<int> seen = [];
        foreach (CsvCloud part in Parts(path, parts, "line"))
        {
            int[] lines = [.. part.Table.Column("line").Values.ToArray().Select(line => (int)line)];
            Point[] own = [.. part.X.ToArray().Zip(part.Y.ToArray(), (x, y) => new Point(x, y))];
            Assert.Equal(lines.Select(line => points[line - 3]), own);
            Assert.Equal($"{path} line {lines[^1]}", part.Table.Describe(lines.Length - 1));
            Assert.Equal(own.Length, points.Count(own.Aggregate(Bounds.Empty, (box, p) => box.Union(p)).Contains));
            Assert.Equal(1, (double)own.Length * parts / Count, 0.05);
            seen.AddRange(lines);
        }
        Assert.Equal(Enumerable.Range(3, Count), seen.Order());
    }

    [Fact]
    public void A_survey_holds_no_row_and_a_part_only_the_columns_in_use()
    {
        string path = _folder.Write("points.csv", "x,y,h,unused\n0,0,0.5,7\n1,0,0.25,8\n");
        CsvTable survey = CsvTable.Survey(path);
        Assert.Equal((0, 2L), (survey.RowCount, survey.RowsInFile));
        CsvCloud[] parts = Parts(path, 5);
        Assert.Equal([0.5, 0.25], parts.SelectMany(part => part.Radii(null).ToArray()));
        Assert.All(parts, part => Assert.True(part.Table.Column("unused").Values.IsEmpty));
    }

    [Theory]
    [InlineData("x,y,k\n0,0,1\n1,,1\n", "line 3: y is empty")]
    [InlineData("x,y,k\n0,0,1\n\n1,1,abc\n", "line 4: k is 'abc'")]
    [InlineData("x;y;k\n0,5;0;1\n1;1;1.500\n", "may group thousands")]
    [InlineData("x,y,z,k\n0,0,0,1\n1,1,2,1\n", "at several z")]
    public void Each_part_refuses_the_faults_of_the_whole_file(string text, string words)
    {
        string path = _folder.Write("points.csv", text);
        for (int part = 0; part < 2; part++)
            Assert.Contains(words, Assert.Throws<InvalidInputException>(() => Part(path, part, 2, "k")).Message);
    }

    [Fact]
    public void Appended_rows_have_the_values_and_the_lines_of_their_owner()
    {
        string path = _folder.Write("points.csv", "x,y,k\n0,0,5\n1,0,6\n# a remark\n0.1,0,\n0.9,0,8\n");
        CsvTable table = Part(path, 0, 2, "k").Table;
        table.Append(valueOfRow => [valueOfRow(1), valueOfRow(0)]);
        Field k = ((IFormulaColumns)table).Find("k");
        Assert.Equal(5, k(new Site(default, 3)));
        Assert.Contains("line 5: k is empty", Assert.Throws<InvalidInputException>(() => k(new Site(default, 2))).Message);
    }

    [Fact]
    public void A_file_that_changes_between_two_readings_is_refused()
    {
        var cloud = new CsvCloud(CsvTable.Survey(_folder.Write("points.csv", "x,y\n0,0\n1,1\n")), Square);
        _folder.Write("points.csv", "x,y\n0,0\n");
        Assert.Contains("changed while", Assert.Throws<InvalidInputException>(() => cloud.KeepPart(0, 2, null)).Message);
    }

    private static CsvCloud[] Parts(string path, int parts, string column = "x") =>
        [.. Enumerable.Range(0, parts).Select(part => Part(path, part, parts, column))];

    private static CsvCloud Part(string path, int part, int parts, string column)
    {
        var cloud = new CsvCloud(CsvTable.Survey(path), Square);
        cloud.Table.Column(column);
        cloud.KeepPart(part, parts, null);
        return cloud;
    }
}
