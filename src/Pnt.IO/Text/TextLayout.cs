namespace Pnt.IO;

/// <summary>What the first lines of a text file show of its table: where it starts, and what its columns are.</summary>
internal sealed class TextLayout
{
    private const int SampleCharacters = 1 << 18;
    private const int SampleLines = 1000;

    /// <summary>A header may be written as a comment.</summary>
    public static readonly char[] HeaderMarks = ['#', '%', '/', '!', ' '];

    private readonly string? _wanted;

    /// <summary>Of several lines that could be the header, one with the wanted name is.</summary>
    public TextLayout(Stream stream, string? wanted)
    {
        _wanted = wanted?.Trim();
        long characters = 0;
        TextLine[] sample = [.. TextLines.Read(stream).Where(line => !line.IsRest).Take(SampleLines)
            .TakeWhile((line, index) => (characters += line.Text.Length) < SampleCharacters || index < 8)];
        Dialect = TextDialect.Detect([.. sample.Where(line => line.Text.Trim() != "").Select(line => (line.Number, line.Text))]);
        sample = Array.FindAll(sample, line => !Dialect.IsBlank(line));
        Notes.AddRange(Dialect.Note is null ? [] : [Dialect.Note]);

        // Long lines are judged by as many cells as all have in their first piece.
        int seen = sample.Where(line => line.Continues && !TextDialect.IsComment(line.Text))
            .Select(line => Math.Max(Dialect.Split(line.Text).Length - 1, 1))
            .DefaultIfEmpty(int.MaxValue)
            .Min();
        IsWide = seen < int.MaxValue;
        Row RowOf(TextLine line) => new(line.Number, [.. Dialect.Split(line.Text).Take(seen)], line.Text.TrimStart().StartsWith('"'));
        Row[] rows = [.. sample.Where(line => !TextDialect.IsComment(line.Text)).Select(RowOf)];
        Row[] numeric = Array.FindAll(rows, row => row.Cells.Any(IsNumber));
        if (numeric.Length == 0)
        {
            throw Faults.Refused("it holds no numbers. Check that it is the right file, and that the numbers have no units after them.");
        }

        int width = numeric.CountBy(row => row.Cells.Length).MaxBy(group => (group.Value, group.Key)).Key;
        Row[] full = Array.FindAll(numeric, row => row.Cells.Length == width);
        IsNumeric = [.. Enumerable.Range(0, width).Select(column =>
            full.Count(row => IsNumber(row.Cells[column])) >= full.Count(row => IsText(row.Cells[column])))];
        FirstLine = FindStart(rows, numeric[0]);
        Row[] heading = [.. rows.Where(row => row.Number < FirstLine && row.Cells.Any(cell => cell.Length > 0))];
        if (heading is [.., var last] && last.Cells.Length == width &&
            LooksLikeData(last.Cells, heading[..^1].Any(row => row.Cells.Length == width)))
        {
            throw NotANumber(last.Number, last.Cells.First(IsText));
        }

        IEnumerable<Row> headers = sample.Where(line => line.Number < FirstLine)
            .Select(line => RowOf(line with { Text = line.Text.TrimStart(HeaderMarks) }));
        Names = FindNames(headers, heading.LastOrDefault(), [.. full.Where(row => row.Number >= FirstLine)]);

        // In one column, a blank line is all that an empty cell leaves. A file may also have one after every line.
        TextLine[] lines = [.. sample.Where(line => line.Number >= FirstLine)];
        HasBlankGaps = width == 1 &&
            (lines.Length < 3 || lines.Zip(lines.Skip(1)).Any(pair => pair.Second.Number == pair.First.Number + 1));
        if (HasBlankGaps && lines.Length >= 3 && heading is [{ Cells.Length: 1 } name] && sample[^(lines.Length + 1)].Number == name.Number)
        {
            FirstLine = name.Number + 1;
        }

        Notes.AddRange(heading.Length > 0 ? [$"the table starts at line {FirstLine}, after a heading."] : []);
    }

    public TextDialect Dialect { get; }

    /// <summary>What was assumed.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>For each column, or for the first of a wide table.</summary>
    public bool[] IsNumeric { get; }

    public bool IsWide { get; }

    /// <summary>There may be fewer than there are columns.</summary>
    public string[] Names { get; }

    /// <summary>0 if it has no header.</summary>
    public int HeaderLine { get; private set; }

    public int FirstLine { get; }

    /// <summary>Whether a blank line within the table is a missing value.</summary>
    public bool HasBlankGaps { get; }

    public static FormatException NotANumber(int line, string cell) =>
        Faults.Refused($"line {line} has {Faults.Quote(cell)}, which is not a number like the others. Mend it, or put # before the line.");

    /// <summary>Whether cells are 0, 1, 2 and so on, as pandas names columns that have no names.</summary>
    public static bool IsCount(IEnumerable<string> cells, int first = 0) => cells.Index().All(cell => cell.Item == $"{first + cell.Index}");

    public bool IsText(string cell) => !TextDialect.IsMissing(cell) && !IsNumber(cell);

    public bool IsWanted(string name) => name.Equals(_wanted, StringComparison.OrdinalIgnoreCase);

    private bool IsNumber(string cell) => Dialect.TryParse(cell, out _);

    /// <summary>
    /// The table starts at the first row of numbers alone, or of numbers in every column that mostly has them; or at the rows of missing
    /// values just before that.
    /// </summary>
    private int FindStart(Row[] rows, Row firstNumeric)
    {
        bool HasNoText(string[] cells) =>
            cells.Index().All(cell => !IsText(cell.Item) || (cells.Length == IsNumeric.Length && !IsNumeric[cell.Index]));
        bool Fits(Row row) => row.Cells.Any(IsNumber) && HasNoText(row.Cells) && !IsAboveIndex(row.Cells);
        int start = Array.IndexOf(rows, Array.Find(rows, Fits) ?? firstNumeric);
        start += start == 0 && IsPandasHeader(rows) ? 1 : 0;

        // With no header above them, rows of nothing but separators are a spreadsheet's margin.
        int first = start;
        bool IsGap(Row row) => row.Cells.Length == IsNumeric.Length && HasNoText(row.Cells) && !row.Cells.Any(IsNumber) &&
            row.Cells.Any(TextDialect.IsMissing);
        while (first > 0 && IsGap(rows[first - 1]))
        {
            first--;
        }

        int gaps = first;
        bool hasHeader = first > 0 && rows[first - 1].Cells.Count(cell => cell.Length > 0) >= Math.Max(IsNumeric.Length - 1, 2);
        while (first < start && !hasHeader && rows[first].Cells is { Length: > 1 } cells && cells.All(cell => cell.Length == 0))
        {
            first++;
        }

        Notes.AddRange(
            first > gaps ? [$"its empty rows before line {rows[first].Number} are left out. Write NaN in any that are data."] : []);
        return rows[first].Number;
    }

    /// <summary>What pandas writes above a matrix with an index: nothing over that, and then 0, 1, 2 and so on.</summary>
    private bool IsAboveIndex(string[] cells) =>
        cells is ["", "0", ..]
            ? IsCount(cells.Skip(1))
            : Dialect.Separator == ' ' && cells.Length == IsNumeric.Length - 1 && IsCount(cells);

    /// <summary>
    /// pandas gives every float a point or an e, so a first row of 0, 1, 2 above such floats is none of its data. Above whole numbers it
    /// is data if the next row follows a pattern too.
    /// </summary>
    private bool IsPandasHeader(Row[] rows)
    {
        const int ShortestSureCount = 3;
        if (rows is not [{ Cells: [_, ..] first }, _, ..] || !IsCount(first))
        {
            return false;
        }

        char mark = Dialect.DecimalMark;
        string[] cells = [.. rows.Skip(1).SelectMany(row => row.Cells).Where(IsNumber)];
        bool areFloats = cells.All(cell => cell.AsSpan().ContainsAny(mark, 'e', 'f') && !cell.AsSpan().ContainsAny('E', 'I'));
        bool isLong = first.Length >= ShortestSureCount;
        bool isHeader = areFloats
            ? isLong || cells.Any(cell => cell.EndsWith($"{mark}0", StringComparison.Ordinal))
            : isLong && rows.Length > ShortestSureCount && !FollowsPattern(rows[1].Cells);
        string row = $"line {rows[0].Number}, {Faults.Quote(string.Join(Dialect.Separator, first.Take(20)))},";
        Notes.Add(isHeader
            ? $"{row} is taken for pandas' header. If it is data, write its first number as 0.0."
            : $"{row} is taken for data. If it is pandas' header, put # before it.");
        return isHeader;
    }

    /// <summary>Whether the steps between numbers change as little as in a ramp, a table of distances or one of squares.</summary>
    private bool FollowsPattern(string[] cells)
    {
        const double MostBend = 2;
        double[] row = Array.ConvertAll(cells, cell => Dialect.TryParse(cell, out double value) ? value : double.NaN);
        return Enumerable.Range(2, Math.Max(row.Length - 2, 0)).All(i => !(Math.Abs(row[i] - 2 * row[i - 1] + row[i - 2]) > MostBend));
    }

    /// <summary>R names its rows, and leaves that column out of the header. R and pandas read any header that is one short so.</summary>
    private string[] FindNames(IEnumerable<Row> lines, Row? lastHeading, Row[] data)
    {
        static int Filled(Row row) => row.Cells.Count(cell => cell.Length > 0);
        int width = IsNumeric.Length, filled = data.Select(Filled).DefaultIfEmpty(width).Max();
        Row[] headers = [.. lines.Where(row => row.Cells.Length <= width && Filled(row) >= Math.Max(1, filled - 1))];
        Row? header = headers.LastOrDefault(row => row.Cells.Any(IsWanted)) ?? headers.LastOrDefault();
        HeaderLine = header?.Number ?? 0;
        if (header is null || header.Cells.Length != width - 1 || filled < width || header.Number != lastHeading?.Number)
        {
            return header?.Cells ?? [];
        }

        // A title can have as many words, so a column is left out only if it looks like names.
        bool hasRowNames = (header.IsQuoted && data.All(row => row.IsQuoted)) ||
            (width > 2 && (!IsNumeric[0] || IsCount(data.Select(row => row.Cells[0]), first: data is [{ Cells: ["0", ..] }, ..] ? 0 : 1)));
        bool isGuess = !hasRowNames && header.Cells.Any(IsWanted);
        if (isGuess)
        {
            Notes.Add("its header is one name short, so its first column is taken for the rows' names. If it is not, pick by number.");
        }

        return hasRowNames || isGuess ? ["", .. header.Cells] : header.Cells;
    }

    /// <summary>A first row with a slip in it must not pass for a heading.</summary>
    private bool LooksLikeData(string[] cells, bool followsHeader) =>
        cells.Any(IsText)
        && (
            IsNumber(cells[0])
            || (followsHeader && cells.Any(IsNumber))
            || cells
                .Where(IsText)
                .All(cell =>
                    cell[0] == '#' || (2 * cell.Count(char.IsAsciiDigit) >= cell.Length && (followsHeader || !char.IsLetter(cell[0])))));

    private sealed record Row(int Number, string[] Cells, bool IsQuoted);
}
