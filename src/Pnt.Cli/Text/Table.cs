namespace Pnt.Cli;

internal sealed record Table(string[] Header, IReadOnlyList<string[]> Rows)
{
    public string ToText() => string.Join('\n', Rows.Prepend(Header).Select(row => string.Join("  ", Padded(row)).TrimEnd()));

    public string ToMarkdown() =>
        string.Concat(Rows.Prepend([.. Header.Select(_ => "---")]).Prepend(Header).Select(row => $"| {string.Join(" | ", row)} |\n"));

    private IEnumerable<string> Padded(string[] row) =>
        row.Select((cell, column) => cell.PadRight(Rows.Append(Header).Max(other => other[column].Length)));
}
