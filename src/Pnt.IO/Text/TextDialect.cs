using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Pnt.IO;

/// <summary>What stands between a text file's cells, a blank for any run of blanks, and before its decimals.</summary>
internal sealed partial record TextDialect(char Separator, char DecimalMark = '.')
{
    private static readonly string[] CommentStarts = ["#", "%", "//", "!", "```"];
    private static readonly string[] MissingMarks = ["", "na", "n/a", "#n/a", "<na>", "null", "none"];

    public string? Note { get; private init; }

    /// <summary>Chooses from a file's first lines, and refuses numbers that can be read in two ways.</summary>
    public static TextDialect Detect((int Number, string Text)[] lines)
    {
        (int Number, string Text)[] rows = [.. lines.Where(line => !IsComment(line.Text))];

        // Where separators explain the rows equally well, the rarer one is meant: a semicolon is there to free the comma.
        TextDialect dialect = ";\t|, "
            .Select(separator => new TextDialect(separator))
            .MaxBy(candidate => rows.Sum(row => candidate.Explains(row.Text)))!;
        if (
            dialect.Separator == ','
            && rows.Select(row => row.Text).Where(text => Digits().IsMatch(text.Trim())).ToArray() is { Length: > 0 } bare
            && Array.TrueForAll(bare, text => CommaDecimal().IsMatch(text))
            && rows.All(row => Digits().IsMatch(row.Text.Trim()) || dialect.Explains(row.Text) < 2))
        {
            // 1,5 on every line is one column or two. A lone number, a leading zero or a lone heading settles it.
            bool hasTwoNames = lines.Any(line => !Digits().IsMatch(line.Text.Trim()) && line.Text.Count(c => c == ',') == 1);
            bool isOneColumn =
                !hasTwoNames && (bare.Length < rows.Length || bare.Any(text => !text.Contains(',') || FractionOnly().IsMatch(text)));
            return isOneColumn
                ? new(';', ',')
                : dialect with
                {
                    Note = hasTwoNames ? null : "its commas are taken to part two columns, not decimals.",
                };
        }

        return dialect with { DecimalMark = dialect.FindDecimalMark(rows) };
    }

    public static bool IsComment(string line) =>
        line.TrimStart(' ', '\t', '"') is var text && CommentStarts.Any(start => text.StartsWith(start, StringComparison.Ordinal)) &&
        !SpreadsheetError().IsMatch(text);

    public static bool IsMissing(string cell) => MissingMarks.Contains(cell, StringComparer.OrdinalIgnoreCase);

    /// <summary>A line of nothing but tabs is a row of empty cells, if tabs part the cells.</summary>
    public bool IsBlank(TextLine line) =>
        Separator != '\t' && line is { IsRest: false, Continues: false } && line.Text.AsSpan().IsWhiteSpace();

    public string[] Split(string line)
    {
        int remark = line.IndexOf(" #", StringComparison.Ordinal);
        line = remark > 0 && char.IsAsciiDigit(line.AsSpan(0, remark).TrimEnd() is [.., char last] ? last : ' ') ? line[..remark] : line;
        if (Separator == ' ')
        {
            return [.. line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(cell => cell.Trim('"'))];
        }

        if (line.AsSpan().Count('"') is var quotes && (quotes == 0 || quotes % 2 == 1))
        {
            return line.Split(Separator, StringSplitOptions.TrimEntries);
        }

        using SepReader reader = Sep.New(Separator)
            .Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All })
            .FromText(line);
        return reader.MoveNext() ? reader.Current[..].ToStringsArray() : [];
    }

    /// <summary>Where the whole cells of a line's piece end: at its last separator that is not in quotes, or else at −1.</summary>
    public int LastCut(string piece)
    {
        int cut = -1;
        for (int i = 0, quotes = 0; i < piece.Length; i++)
        {
            quotes += piece[i] == '"' ? 1 : 0;
            cut = quotes % 2 == 0 && (Separator == ' ' ? char.IsWhiteSpace(piece[i]) : piece[i] == Separator) ? i : cut;
        }

        return cut;
    }

    public bool TryParse(string cell, out double value)
    {
        value = 0;
        if (DecimalMark == '.' && NumberText.TryParse(cell, out value))
        {
            return true;
        }

        char other = DecimalMark == '.' ? ',' : '.';
        if (Grouped().Match(cell) is { Success: true } match && match.Groups[1].Value[0] is var mark && mark != DecimalMark)
        {
            cell = cell.Replace(mark.ToString(), "", StringComparison.Ordinal);
        }

        return !cell.Contains(other, StringComparison.Ordinal) && NumberText.TryParse(cell.Replace(',', '.'), out value);
    }

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}([,.' \u00A0\u202F\u2019])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^[-+\u2212]?[.,]?[0-9][-+0-9.,eE]*$")]
    private static partial Regex Digits();

    [GeneratedRegex(@"^\s*[-+\u2212]?[0-9]+(?:,[0-9]+)?(?:[eE][-+]?[0-9]+)?\s*$")]
    private static partial Regex CommaDecimal();

    [GeneratedRegex("^#(?:N/A|[A-Z][A-Z/0]+[!?]|#{3,}[,;\t])")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@",0[0-9]|^\s*-0,|[eE]")]
    private static partial Regex FractionOnly();

    /// <summary>How well this separator cuts a line into numbers: not at all, in part, or wholly.</summary>
    private int Explains(string line)
    {
        string[] cells = Split(line);
        TextDialect comma = this with { DecimalMark = ',' };
        int numbers = cells.Count(cell => TryParse(cell, out _) || comma.TryParse(cell, out _));
        return cells.Length < 2 || numbers == 0 ? 0 : numbers + cells.Count(IsMissing) == cells.Length ? 2 : 1;
    }

    private char FindDecimalMark((int Number, string Text)[] rows)
    {
        TextDialect point = this with { DecimalMark = '.' }, comma = this with { DecimalMark = ',' };
        var cells = rows.SelectMany(row =>
                Split(row.Text)
                    .Select(cell =>
                        (
                            row.Number,
                            Text: cell,
                            IsPoint: point.TryParse(cell, out double a),
                            IsComma: comma.TryParse(cell, out double b),
                            Differs: !a.Equals(b))))
            .ToArray();
        var (points, commas) = (cells.Count(cell => cell.IsPoint && !cell.IsComma), cells.Count(cell => cell.IsComma && !cell.IsPoint));
        var twoWays = Array.Find(cells, cell => cell is { IsPoint: true, IsComma: true, Differs: true } && cell.Text.Contains(','));
        if (points == 0 && commas == 0 && twoWays.Text is not null && Separator != ';')
        {
            throw Faults.Refused(
                $"line {twoWays.Number} has {Faults.Quote(twoWays.Text)}, where the comma may mark decimals or thousands. " +
                "Write plain numbers, with a decimal point.");
        }

        return commas > points || (points == 0 && twoWays.Text is not null) ? ',' : '.';
    }
}
