namespace FastGfdm.IO.Tests;

public sealed class AtomicFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_is_replaced()
    {
        string path = _folder.File("u.csv");
        File.WriteAllText(path, "a longer, older result");

        AtomicFile.Write(path, stream => stream.Write("new"u8));

        Assert.Equal("new", File.ReadAllText(path));
    }

    [Fact]
    public void A_failure_leaves_the_earlier_file_and_nothing_else()
    {
        string path = _folder.File("u.csv");
        File.WriteAllText(path, "old");

        var refusal = Assert.Throws<InvalidInputException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("half"u8);
            throw new IOException("The disk is full.");
        }));

        Assert.Equal($"{path}: the file cannot be written. The disk is full.", refusal.Message);
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(Path.GetDirectoryName(path)));
    }

    [Theory]
    [InlineData("missing/u.csv", "does not exist")]
    [InlineData("", "is a folder")]
    public void A_bad_path_is_refused(string name, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => AtomicFile.Write(_folder.File(name), _ => { })).Message);
}
