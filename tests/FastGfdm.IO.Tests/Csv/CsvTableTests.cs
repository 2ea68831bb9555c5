using System.IO.Pipes;
using System.Text;
using FastGfdm.IO.Csv;

namespace FastGfdm.IO.Tests.Csv;

public sealed class CsvTableTests : IDisposable
{
    private const string Clean = "x,y,k\n0,-0.5,1\n0.25,2,1500\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Clean)]
    [InlineData("x,y,k\r\n0,-0.5,1\r\n0.25,2,1500")]
    [InlineData("x,y,k\r0,-0.5,1\r0.25,2,1500\r\u001A")]
    [InlineData("x\ty\tk\n0\t-0.5\t1\n0.25\t2\t1500\n")]
    [InlineData("x\t\ty\t\tk\n0\t\t-0.5\t1\n0.25\t2\t\t1500\n")]
    [InlineData("#   x     y  k\n  0 \t -0.5  1\n0.25   2  1500  \n")]
    [InlineData("x;y;k\n0;-0,5;1\n0,25;2;1,5E+03\n")]
    [InlineData("sep=;\nx;y;k\n0;-0,500;1,000\n0,250;2,000;1500,000\n")]
    [InlineData("\"x\",\"y\",\"k\"\n\"0\",\"-0,5\",\"1\"\n\"0,25\",\"2\",\"1500\"\n")]
    [InlineData("X, Y, K\n0, \u22120.5, +1\n.25, 2., 1500\u00A0\n")]
    [InlineData("Points of the 5\" plate, by x y and k\n\nx,y,k\n0,-0.5,1\n\n,,\n  \n# a remark\n0.25,2,1500\n")]
    [InlineData("x y k\n0.0D+00 -5.0D-01 1.0d0\n2.5D-01 2.0D+00 1.5D+03\n")]
    [InlineData(",label,y,x,k,\n0,\"a, \"\"b\"\"\nc\",-0.5,0,1,\n1,=1+1,2,0.25,1500,\n")]
    [InlineData("id,x,y,k\n#1,0,-0.5,1\n#2,0.25,2,1500\n")]
    [InlineData("x [m],y (m),\"k (W/(m K))\"\n0,-0.5,1\n0.25,2,1500\n")]
    [InlineData("x,y,k\nm,m,1/s\n0,-0.5,1\n0.25,2,1500\n")]
    [InlineData("```csv\nx,y,k\n0,-0.5,1\n0.25,2,1500\n```\n")]
    public void A_table_reads_the_same_however_it_is_spelled(string text) => AssertClean(Read(text));

    [Fact]
    public void A_table_reads_the_same_in_every_encoding()
    {
        Encoding[] encodings =
        [
            Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, Encoding.Latin1,
            new UnicodeEncoding(false, false), new UnicodeEncoding(true, false),
        ];
        foreach (Encoding encoding in encodings)
            AssertClean(CsvTable.Read(_folder.Write("points.csv", "Wärme\n" + Clean, encoding)));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("0,0,1\n1,1,1\n", "no line names the columns x and y")]
    [InlineData("x,y,k\n\n", "no points")]
    [InlineData("title\n\nx,y,k\n\n0,0,1\n1,1,abc\n", "line 6: k is 'abc'")]
    [InlineData("x,y,k\n0,0,1\n1,,1\n", "line 3: y is empty")]
    [InlineData("x,y,k\n0,0,1\n#N/A,1,1\n", "line 3: x is '#N/A'")]
    [InlineData("x,y,k\n0,0,1e999\n", "line 2: k is infinite")]
    [InlineData("x,y,k\n0,0,1\n1,1", "line 3 has 2 fields")]
    [InlineData("x,y,k\n0,5,0,5,1\n", "decimal commas")]
    [InlineData("x,y,k,k\n0,0,1,2\n", "2 columns are named k")]
    [InlineData("x;y;k\n0,5;0;1.500\n", "may group thousands")]
    [InlineData("x,y,k\n0.5,0,\"1,500\"\n", "may group thousands")]
    [InlineData("x\ty\tk\n0\t0\t1,500\n", "may mark decimals or group thousands")]
    [InlineData("x,y,k,part\n0,0,1,5\" pipe\n1,1,1,6\" pipe\n", "line 2: a quote is not closed")]
    public void A_faulty_or_ambiguous_table_is_refused_with_its_line(string text, string words)
    {
        string message = Assert.Throws<InvalidInputException>(() => Numbers(Read(text))).Message;
        Assert.Contains("points.csv", message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void An_empty_field_matters_only_where_it_is_read()
    {
        CsvColumn wall = Read("x,y,wall temperature\n0,0,20\n1,1,\n").Column("wall_temperature");
        Assert.Equal(20, wall.Read(new Site(default, 0)));
        Assert.Contains("line 3", Assert.Throws<InvalidInputException>(() => wall.Read(new Site(default, 1))).Message);
    }

    [Fact]
    public void A_pipe_is_refused_as_a_pipe()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The pipe needs a name under /dev/fd.");
        using var pipe = new AnonymousPipeServerStream(PipeDirection.Out);
        string path = $"/dev/fd/{pipe.GetClientHandleAsString()}";
        Assert.Contains($"{path} is a pipe", Assert.Throws<InvalidInputException>(() => CsvFile.ReadCloud(path)).Message);
    }

    [Fact]
    public void A_mutated_table_is_read_or_refused_by_name()
    {
        int read = 0;
        foreach (string text in TextMutations.Of("title\nx;y;k;note\n0;-0,5;1;\"a;b\"\n0,25;2;1,5D+03;c\n1;1;1;\n", 1500))
        {
            try
            {
                Assert.All(Numbers(Read(text)), number => Assert.True(double.IsFinite(number)));
                read++;
            }
            catch (InvalidInputException refusal)
            {
                Assert.Contains("points.csv", refusal.Message);
            }
        }
        Assert.InRange(read, 100, 1400);
    }

    private CsvTable Read(string text) => CsvTable.Read(_folder.Write("points.csv", text));

    private static double[] Numbers(CsvTable table) =>
        [.. "xyk".SelectMany(name => table.Column($"{name}")?.Complete().Values.ToArray() ?? [])];

    private static void AssertClean(CsvTable table) => Assert.Equal([0, 0.25, -0.5, 2, 1, 1500], Numbers(table));
}
