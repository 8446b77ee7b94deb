using System.Collections.Concurrent;
using Hmm.Primitives;

namespace Hmm.Core.Tests.Primitives;

public class InOrderTests
{
    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 5000)]
    [InlineData(9, 5000)]
    public void Results_come_in_the_order_of_the_input(int threads, int count) =>
        Assert.Equal(Enumerable.Range(1, count), InOrder.Map(Enumerable.Range(0, count), threads, i => i + 1));

    [Fact]
    public void As_many_items_as_there_are_threads_are_mapped_at_once()
    {
        using var all = new Barrier(5);
        var met = InOrder.Map(Enumerable.Range(0, 5), 5, _ => all.SignalAndWait(TimeSpan.FromMinutes(1)));
        Assert.All(met, Assert.True);
    }

    [Fact]
    public void A_result_goes_out_while_the_source_waits_for_more()
    {
        using var typed = new BlockingCollection<int> { 0 };
        foreach (int answer in InOrder.Map(typed.GetConsumingEnumerable(), 2, i => i + 1))
        {
            if (answer < 100)
            {
                typed.Add(answer);
            }
            else
            {
                typed.CompleteAdding();
            }
        }
    }

    [Theory]
    [InlineData(7, "map")]
    [InlineData(99, "source")]
    public void The_earliest_error_follows_the_results_before_it(int faulty, string expected)
    {
        List<int> results = [];
        var mapped = InOrder.Map(Source(), 3, i => i < faulty ? i : throw new HmmException("map"));
        Assert.Equal(expected, Assert.Throws<HmmException>(() => results.AddRange(mapped)).Message);
        Assert.Equal(Enumerable.Range(0, Math.Min(faulty, 9)), results);

        static IEnumerable<int> Source() =>
            Enumerable.Range(0, 10).Select(i => i < 9 ? i : throw new HmmException("source"));
    }

    [Fact]
    public void No_map_is_still_running_when_an_error_comes_out()
    {
        using var all = new Barrier(4);
        var (caller, finished) = (Environment.CurrentManagedThreadId, 0);
        var mapped = InOrder.Map(Enumerable.Range(0, 4), 4, i =>
        {
            all.SignalAndWait();
            Thread.Sleep(i == 0 || Environment.CurrentManagedThreadId == caller ? 0 : 200);
            Interlocked.Increment(ref finished);
            return i > 0 ? i : throw new HmmException("map");
        });

        Assert.Throws<HmmException>(() => mapped.ToList());
        Assert.Equal(4, Volatile.Read(ref finished));
    }

    [Fact]
    public async Task A_source_that_is_abandoned_is_closed()
    {
        var closed = new TaskCompletionSource();
        Assert.Equal(0, InOrder.Map(Endless(), 4, i => i).First());
        await closed.Task;

        IEnumerable<int> Endless()
        {
            try
            {
                for (int i = 0; ; i++)
                {
                    yield return i;
                }
            }
            finally
            {
                closed.SetResult();
            }
        }
    }
}
