using System.Buffers;
using System.Globalization;
using System.Text;
using static FastGfdm.IO.Tests.Shapes.ShapeFiles;

namespace FastGfdm.IO.Tests.Shapes;

public class DomainFileTests
{
    private static readonly SearchValues<byte> Digits = SearchValues.Create("0123456789\u0001\u0002\u0003\u0004"u8);

    private static readonly string[] Intruders =
        ["-1", "0", "2147483647", "9223372036854775807", "1e308", "1e59", "1e-320", "NaN", "\n", "$", "#", "\0"];

    public static TheoryData<string> Samples =>
    [
        "text.stl", "binary.stl", "plate.poly",
        "plate-22.msh", "plate-partitioned.msh", "plate-41-binary.msh", "tower-22-binary.msh", "tower-41.msh",
    ];

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_damaged_file_gives_a_shape_or_a_refusal_in_bounded_memory(string name)
    {
        byte[] original = Bytes(name);
        var random = new Random(1);
        for (int trial = 0; trial < 600; trial++)
        {
            byte[] damaged = original;
            for (int times = random.Next(1, 4); times > 0; times--)
                damaged = Damage(damaged, random);

            long before = GC.GetAllocatedBytesForCurrentThread();
            try
            {
                Assert.InRange(Read(name, damaged).Measure, double.Epsilon, double.MaxValue);
            }
            catch (InvalidInputException refusal)
            {
                Assert.StartsWith(name, refusal.Message);
            }
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4_000_000);
        }
    }

    [Theory]
    [InlineData("binary.stl", "(byte|line)")]
    [InlineData("plate-22.msh", "line")]
    [InlineData("plate-41.msh", "line")]
    [InlineData("tower-22-binary.msh", "(byte|line)")]
    [InlineData("tower-41-binary.msh", "(byte|line)")]
    public void A_file_cut_short_anywhere_is_refused(string name, string unit)
    {
        byte[] bytes = Bytes(name);
        for (int length = 0; length < bytes.Length - 1; length += 7)
        {
            var refusal = Assert.Throws<InvalidInputException>(() => Read(name, bytes[..length]));
            Assert.Matches($@"^{name}( {unit} \d+: |: the file holds no lines)", refusal.Message);
        }
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void The_locale_does_not_matter(string locale)
    {
        CultureInfo.CurrentCulture = new CultureInfo(locale);

        Assert.Equal(7, Read("a.poly", Poly).Measure, 1e-12);
        Assert.Equal(2.75, DomainFile.Read(Sample("plate-41.msh")).Measure, 1e-12);
        Assert.Equal(1, Read("a.stl", TextStl.ToUpperInvariant()).Measure, 1e-12);
    }

    [Theory]
    [InlineData("missing.stl", "missing.stl: the file cannot be read. It does not exist.")]
    [InlineData("part.step", "part.step: the name of a shape file must end in .stl, .msh or .poly. Convert a CAD file with 'gmsh -3'.")]
    public void A_wrong_path_is_refused(string path, string expected) =>
        Assert.Equal(expected, Assert.Throws<InvalidInputException>(() => DomainFile.Read(path)).Message);

    private static byte[] Damage(byte[] bytes, Random random)
    {
        int start = random.Next(bytes.Length + 1), end = Math.Min(bytes.Length, start + 1);
        int far = Math.Min(bytes.Length, start + random.Next(60));
        return random.Next(7) switch
        {
            0 => [.. bytes[..start], (byte)random.Next(256), .. bytes[end..]],
            1 => [.. bytes[..start], .. Encoding.ASCII.GetBytes(Intruders[random.Next(Intruders.Length)]), .. bytes[end..]],
            2 => [.. bytes[..start], .. bytes[far..]],
            3 => [.. bytes[..far], .. bytes[start..]],

            // A digit for a digit, or a small number for a small number, leaves the syntax whole and so reaches the geometry.
            _ => bytes.AsSpan(start).IndexOfAny(Digits) is int k and >= 0
                ? [.. bytes[..(start + k)], (byte)((bytes[start + k] & '0') + random.Next(10)), .. bytes[(start + k + 1)..]]
                : bytes,
        };
    }
}
