namespace Pnt.IO;

/// <summary>The refusals that all formats share. <see cref="ArrayFile"/> puts the file's name before them.</summary>
internal static class Faults
{
    public static FormatException Refused(string problem) => new(problem);

    public static FormatException Damaged(string detail) => new($"the file is damaged: {detail}. Save or copy it again.");

    public static FormatException Truncated(string detail) => new($"the file is truncated: {detail}. Save or copy it again.");

    public static FormatException Complex() =>
        new("it holds complex numbers, and only real ones can be used. Save the real part or the magnitude.");

    public static FormatException NotNumeric(string kind) => new($"it holds {kind}, not real numbers. Save a plain numeric array.");

    /// <summary>Runs another library's reader, which may meet a damaged file with any kind of exception.</summary>
    public static T Contained<T>(string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure.InnerException is FormatException own)
        {
            // The library has wrapped the refusal of one of our own filters.
            throw own;
        }
        catch (Exception failure)
            when (failure is not (FormatException or ArrayFileException or OutOfMemoryException or EndOfStreamException))
        {
            // Any further sentences are advice for programmers.
            string reason = failure.GetBaseException().Message.Split(". ")[0].TrimEnd('.');
            throw Refused($"it is damaged, or uses a part of {format} that cannot be read ({reason}). Save it again in a plainer form.");
        }
    }

    /// <summary>A piece of a file, made safe to print.</summary>
    public static string Quote(ReadOnlySpan<char> text, int longest = 40)
    {
        string shown = string.Concat(text[..Math.Min(text.Length, longest)].ToArray().Select(c => char.IsControl(c) ? '?' : c));
        return $"'{shown}{(text.Length > longest ? "…" : "")}'";
    }
}
