using FastGfdm.Compute;

namespace FastGfdm.Tests.Compute;

public class WorkersTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void Every_item_runs_once_in_every_loop(int threads)
    {
        var workers = new Workers(threads);
        int[] visits = new int[1001];
        for (int loop = 0; loop < 2000; loop++)
        {
            workers.For(visits.Length, 16, visits, static (counts, chunk) =>
            {
                for (int i = chunk.Start; i < chunk.End; i++)
                    counts[i]++;
            });
        }
        Assert.All(visits, count => Assert.Equal(2000, count));
    }

    [Fact]
    public void A_sum_has_the_same_bits_on_any_number_of_threads()
    {
        static double Sum(int threads) =>
            new Workers(threads)
                .Sum(100_000, 100, 0, static (_, chunk) => Enumerable.Range(chunk.Start, chunk.Length).Sum(i => Math.Sin(i)));
        Assert.Equal(Sum(1), Sum(2));
        Assert.Equal(Sum(1), Sum(7));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(249)]
    [InlineData(500)]
    [InlineData(999)]
    public void The_first_failure_reaches_the_caller_and_the_next_loop_runs(int first)
    {
        var workers = new Workers(4);
        var failure = Assert.Throws<InvalidOperationException>(() => workers.For(1000, 1, chunk =>
        {
            if (chunk.Index >= first)
                throw new InvalidOperationException($"chunk {chunk.Index}");
        }));
        Assert.Equal($"chunk {first}", failure.Message);
        Assert.Equal(1000, workers.Sum(1000, 1, 0, static (_, _) => 1));
    }
}
