namespace Pnt.Cli;

/// <summary>Guesses what a mistyped word was meant to be.</summary>
internal static class Typos
{
    /// <summary>A question that names the nearest candidate, or nothing if none is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> candidates)
    {
        const int Farthest = 3;
        string? nearest = candidates.MinBy(candidate =>
            candidate.StartsWith(typed, StringComparison.Ordinal) ? 1 : Distance(typed, candidate));
        bool isNear = nearest is not null && (nearest.StartsWith(typed, StringComparison.Ordinal) || Distance(typed, nearest) <= Farthest);
        return isNear ? $"Did you mean {nearest}? " : "";
    }

    /// <summary>Levenshtein's distance.</summary>
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int substituted = diagonal + (letter == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(Math.Min(row[j], row[j - 1]) + 1, substituted);
            }
        }

        return row[^1];
    }
}
