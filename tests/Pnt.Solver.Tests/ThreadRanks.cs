using System.Collections.Concurrent;

namespace Pnt.Solver.Tests;

/// <summary>Ranks as threads, written as a user would fill the seam.</summary>
internal sealed class ThreadRanks(int rank, int count, BlockingCollection<byte[]>[] queues, CancellationTokenSource failed)
    : Communicator(rank, count)
{
    /// <summary>Each rank has a team of its own. A rank's exception is thrown again.</summary>
    public static T[] Run<T>(int count, Func<Communicator, WorkerTeam, T> work)
    {
        using CancellationTokenSource failed = new(TimeSpan.FromMinutes(2));
        BlockingCollection<byte[]>[] queues = [.. Enumerable.Range(0, count * count).Select(_ => new BlockingCollection<byte[]>())];
        T RunRank(int rank)
        {
            using WorkerTeam team = new(1 + rank % 2);
            return work(new ThreadRanks(rank, count, queues, failed), team);
        }

        return Task.WhenAll(Enumerable.Range(0, count).Select(rank =>
                Task.Factory.StartNew(() => RunRank(rank), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)))
            .GetAwaiter().GetResult();
    }

    public override void Exchange(int destination, ReadOnlySpan<byte> sent, int source, Span<byte> received)
    {
        Assert.Equal((destination == NoRank, source == NoRank), (sent.IsEmpty, received.IsEmpty));
        Assert.InRange(sent.Length, 0, 1 << 20);
        if (destination != NoRank)
        {
            queues[destination * Count + Rank].Add(sent.ToArray());
        }

        if (source != NoRank)
        {
            byte[] message = queues[Rank * Count + source].Take(failed.Token);
            Assert.Equal(received.Length, message.Length);
            message.CopyTo(received);
        }
    }

    public override void Abandon(Exception failure) => failed.Cancel();
}
