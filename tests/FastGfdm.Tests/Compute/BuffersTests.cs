using FastGfdm.Compute;

namespace FastGfdm.Tests.Compute;

public class BuffersTests
{
    [Fact]
    public void Arrays_keep_their_contents_while_later_ones_ask_for_the_pages_that_they_share()
    {
        var random = new Random(1);
        int[] source = [.. Enumerable.Range(0, 1_500_000)];
        var workers = new Workers(3);
        List<int[]> arrays = [];
        for (int k = 0; k < 12; k++)
        {
            arrays.Add(Buffers.Allocate<int>(random.Next(source.Length)));
            Buffers.Copy(source.AsSpan(0, arrays[k].Length), arrays[k], workers);
        }
        Assert.All(arrays, array => Assert.True(array.AsSpan().SequenceEqual(source.AsSpan(0, array.Length))));
    }
}
