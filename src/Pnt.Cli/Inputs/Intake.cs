namespace Pnt.Cli;

/// <summary>What it takes to turn flags and files into a problem.</summary>
internal sealed record Intake(Arguments Arguments, InputFiles Files, FlagNames Names, Workshop Workshop)
{
    /// <summary>Names the data in messages, and returns the name.</summary>
    public string Title(Flag flag)
    {
        string title = Arguments.Required(flag);
        Names.QuoteAs(Setting.Data, title);
        return title;
    }

    /// <summary>Whether a flag's value is one of some kinds, such as gaussian:l=2, and not a file.</summary>
    public bool IsSpec(Flag flag, (string Kind, string[] Names)[] kinds)
    {
        string head = Arguments.Required(flag).Split(':')[0];
        string[] known = [.. kinds.Select(entry => entry.Kind)];
        if (known.Contains(head, StringComparer.OrdinalIgnoreCase))
        {
            return true;
        }

        bool isPath = head.IndexOfAny(['.', '/', '\\']) >= 0 || head.Length == 1 || File.Exists(head);
        return isPath
            ? false
            : throw Arguments.Refuse(flag, $"expected a file or one of {string.Join(", ", known)}. {Typos.Suggest(head, known)}".Trim());
    }
}
