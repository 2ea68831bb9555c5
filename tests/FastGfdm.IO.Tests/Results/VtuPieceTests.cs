using System.Text;
using FastGfdm.IO.Results;

namespace FastGfdm.IO.Tests.Results;

public class VtuPieceTests
{
    [Fact]
    public void Offsets_and_sizes_pass_four_gigabytes_and_names_stay_text()
    {
        var huge = new VtkArray("Points", "Float64", 3, 4_800_000_000, _ => { });
        var stream = new MemoryStream();

        new VtuPiece(200_000_000, huge, [huge with { Name = "<a & \"b\">" }], Array.Empty<int>(), 4).WriteTo(stream);

        string text = Encoding.Latin1.GetString(stream.ToArray());
        Assert.Matches("Name=\"&lt;a &amp; &quot;b&quot;&gt;\".* offset=\"4800000032\"", text);
        Assert.Contains(Encoding.Latin1.GetString(BitConverter.GetBytes(4_800_000_000)), text, StringComparison.Ordinal);
    }
}
