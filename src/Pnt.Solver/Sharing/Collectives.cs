using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Pnt.Solver.Communicator;

namespace Pnt.Solver;

/// <summary>All that ranks do together, made of exchanges in a fixed order so that a run repeats to the bit.</summary>
internal static class Collectives
{
    private const int LongestMessage = 1 << 20;

    /// <summary>An exchange of any length. An empty half is left out.</summary>
    public static void Trade<T>(this Communicator ranks, int destination, ReadOnlySpan<T> sent, int source, Span<T> received)
        where T : unmanaged
    {
        int most = LongestMessage / Unsafe.SizeOf<T>();
        while (!sent.IsEmpty || !received.IsEmpty)
        {
            int sending = Math.Min(most, sent.Length), receiving = Math.Min(most, received.Length);
            ranks.Exchange(
                sending > 0 ? destination : NoRank,
                MemoryMarshal.AsBytes(sent[..sending]),
                receiving > 0 ? source : NoRank,
                MemoryMarshal.AsBytes(received[..receiving]));
            sent = sent[sending..];
            received = received[receiving..];
        }
    }

    /// <summary>The senders of the deliveries in which this rank has a part: all for the first, and else itself.</summary>
    public static IEnumerable<int> SendersToFirst(this Communicator ranks) => Enumerable.Range(ranks.Rank, ranks.IsFirst ? ranks.Count : 1);

    /// <summary>Copies values from one rank to the first. Only those two call it, and each looks at its own side.</summary>
    public static void Deliver<T>(this Communicator ranks, int sender, ReadOnlySpan<T> values, Span<T> target)
        where T : unmanaged
    {
        if (sender == 0)
        {
            values.CopyTo(target);
        }
        else
        {
            ranks.Trade(0, ranks.IsFirst ? default : values, sender, ranks.IsFirst ? target : default);
        }
    }

    /// <summary>The same for values whose number only the sender knows. Both get them back.</summary>
    public static T[] Deliver<T>(this Communicator ranks, int sender, T[] values)
        where T : unmanaged
    {
        int length = values.Length;
        ranks.Deliver(sender, [length], new Span<int>(ref length));
        T[] target = ranks.Rank == sender ? values : new T[length];
        ranks.Deliver(sender, values, target);
        return target;
    }

    /// <summary>Each rank has filled its own part of the values, and gets the others' round a ring.</summary>
    public static void Gather<T>(this Communicator ranks, Span<T> values, ReadOnlySpan<Interval> parts, int itemLength = 1)
        where T : unmanaged
    {
        int count = ranks.Count, next = (ranks.Rank + 1) % count, previous = (ranks.Rank + count - 1) % count;
        for (int step = 0; step < count - 1; step++)
        {
            Interval sent = parts[(ranks.Rank + count - step) % count], received = parts[(previous + count - step) % count];
            ranks.Trade(next, sent.Times(itemLength).Of(values), previous, received.Times(itemLength).Of(values));
        }
    }

    /// <summary>One value from each rank. No rank returns before all have called.</summary>
    public static T[] All<T>(this Communicator ranks, T own)
        where T : unmanaged
    {
        T[] all = new T[ranks.Count];
        all[ranks.Rank] = own;
        ranks.Gather<T>(all, Interval.Shares(ranks.Count, ranks.Count));
        return all;
    }

    /// <summary>Gives all ranks the first one's values, down a binary tree.</summary>
    public static void Broadcast<T>(this Communicator ranks, Span<T> values)
        where T : unmanaged
    {
        for (int reach = 1; reach < ranks.Count; reach *= 2)
        {
            bool sends = ranks.Rank < reach && ranks.Rank + reach < ranks.Count, receives = ranks.Rank >= reach && ranks.Rank < 2 * reach;
            ranks.Trade(ranks.Rank + reach, sends ? values : default, ranks.Rank - reach, receives ? values : default);
        }
    }

    public static double Total(this Communicator ranks, double own)
    {
        ranks.Sum(new(ref own));
        return own;
    }

    /// <summary>Pairs swap and add their sums, and so get the same bits. Ranks past a power of two go through a partner.</summary>
    public static void SumByDoubling(Communicator ranks, Span<double> values)
    {
        int paired = 1 << BitOperations.Log2((uint)ranks.Count), rank = ranks.Rank;
        if (rank >= paired)
        {
            ranks.Trade<double>(rank - paired, values, NoRank, default);
            ranks.Trade(NoRank, default, rank - paired, values);
            return;
        }

        bool hasPartner = rank + paired < ranks.Count;
        if (hasPartner)
        {
            AddFrom(ranks, rank + paired, values, sendsOwn: false);
        }

        for (int bit = 1; bit < paired; bit *= 2)
        {
            AddFrom(ranks, rank ^ bit, values, sendsOwn: true);
        }

        ranks.Trade<double>(rank + paired, hasPartner ? values : default, NoRank, default);
    }

    private static void AddFrom(Communicator ranks, int other, Span<double> values, bool sendsOwn)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(values.Length);
        Span<double> theirs = rented.AsSpan(0, values.Length);
        ranks.Trade(other, sendsOwn ? values : default, other, theirs);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] += theirs[i];
        }

        ArrayPool<double>.Shared.Return(rented);
    }
}
