namespace Pnt.Kernels;

/// <summary>Some consecutive indices.</summary>
internal readonly record struct Interval(int Start, int Count)
{
    public int End => Start + Count;

    public bool IsEmpty => Count == 0;

    /// <summary>Empty if the end is not after the start.</summary>
    public static Interval Between(int start, int end) => new(start, Math.Max(end - start, 0));

    /// <summary>Cuts the indices up to a total into even parts. The first ones take the remainder.</summary>
    public static Interval[] Shares(int total, int parts)
    {
        var (least, rest) = Math.DivRem(total, parts);
        int StartOf(int part) => part * least + Math.Min(part, rest);
        return [.. Enumerable.Range(0, parts).Select(part => Between(StartOf(part), StartOf(part + 1)))];
    }

    /// <summary>Parts of these lengths, one after another from 0.</summary>
    public static Interval[] InTurn(int[] lengths)
    {
        Interval[] parts = new Interval[lengths.Length];
        for (int part = 0; part < parts.Length; part++)
        {
            parts[part] = new(part == 0 ? 0 : parts[part - 1].End, lengths[part]);
        }

        return parts;
    }

    public bool Contains(int index) => index >= Start && index < End;

    public Interval Within(Interval other) => Between(Math.Max(Start, other.Start), Math.Min(End, other.End));

    /// <summary>With so many more at each end, among the indices up to a total. An empty one stays so.</summary>
    public Interval Widened(int reach, int total) => IsEmpty ? this : Between(Start - reach, End + reach).Within(new(0, total));

    /// <summary>The values of its items, where each has so many.</summary>
    public Interval Times(int length) => new(checked(Start * length), checked(Count * length));

    public Span<T> Of<T>(Span<T> values) => values.Slice(Start, Count);

    public ReadOnlySpan<T> Of<T>(ReadOnlySpan<T> values) => values.Slice(Start, Count);
}
