namespace Pnt.IO;

/// <summary>A table of numbers as people save it: with titles, a header, comments and gaps. Whatever is skipped gets a note.</summary>
internal sealed class TextFile
{
    private const int SampleCharacters = 1 << 18;
    private const int SampleLines = 1000;

    private readonly Source _source;
    private readonly TextDialect _dialect;
    private readonly List<string> _notes = [];
    private readonly bool[] _isNumeric;
    private readonly string[] _names;
    private readonly int _firstLine;

    private TextFile(Source source)
    {
        _source = source;
        long characters = 0;
        (int Number, string Text)[] sample = [.. TextLines.Read(source.Stream).Take(SampleLines)
            .TakeWhile((line, index) => (characters += line.Text.Length) < SampleCharacters || index < 8)];
        _dialect = TextDialect.Detect(sample);
        _notes.AddRange(_dialect.Note is null ? [] : [_dialect.Note]);
        var rows = sample
            .Where(line => !TextDialect.IsComment(line.Text))
            .Select(line => (line.Number, Cells: _dialect.Split(line.Text)))
            .ToArray();
        string[][] numeric = [.. rows.Select(row => row.Cells).Where(cells => cells.Any(IsNumber))];
        if (numeric.Length == 0)
        {
            throw Faults.Refused("it holds no numbers. Check that it is the right file, and that the numbers have no units after them.");
        }

        int width = numeric.CountBy(cells => cells.Length).MaxBy(group => (group.Value, group.Key)).Key;
        string[][] full = [.. numeric.Where(cells => cells.Length == width)];
        _isNumeric =
        [
            .. Enumerable
                .Range(0, width)
                .Select(column => full.Count(cells => IsNumber(cells[column])) >= full.Count(cells => IsText(cells[column]))),
        ];

        // The table starts at the first row of numbers alone, or of numbers in every column that mostly has them.
        bool Fits(string[] cells) => cells.Any(IsNumber) && !IsIndexHeader(cells) &&
            cells.Index().All(cell => !IsText(cell.Item) || (cells.Length == width && !_isNumeric[cell.Index]));
        _firstLine = rows.FirstOrDefault(row => Fits(row.Cells), rows.First(row => row.Cells.Any(IsNumber))).Number;
        var heading = rows.Where(row => row.Number < _firstLine && row.Cells.Any(cell => cell.Length > 0)).ToArray();
        if (
            heading is [.., var (lastLine, last)]
            && last.Length == width
            && LooksLikeData(last, heading[..^1].Any(row => row.Cells.Length == width)))
        {
            throw NotANumber(lastLine, last.First(IsText));
        }

        string[][] headers =
        [
            .. sample
                .Where(line => line.Number < _firstLine)
                .Select(line => _dialect.Split(line.Text.TrimStart('#', '%', '/', '!', ' ')))
                .Where(cells =>
                    cells.Length <= width
                    && cells.Count(cell => cell.Length > 0) >= Math.Max(1, full[0].Count(cell => cell.Length > 0) - 1)),
        ];
        _names = headers.LastOrDefault(cells => cells.Any(IsWanted)) ?? headers.LastOrDefault() ?? [];
        _notes.AddRange(heading.Length > 0 ? [$"the table starts at line {_firstLine}, after a heading."] : []);
    }

    public static DataArray Read(Source source)
    {
        source.Options.Admit(source.Stream.Length / 8.0, "the text");
        return new TextFile(source).Read();
    }

    private static FormatException NotANumber(int line, string cell) =>
        Faults.Refused($"line {line} has {Faults.Quote(cell)}, which is not a number like the others. Mend it, or put # before the line.");

    /// <summary>What pandas writes above a matrix: nothing over its index, and then 0, 1, 2 and so on.</summary>
    private static bool IsIndexHeader(string[] cells) =>
        cells is ["", "0", ..] && cells[1..].Index().All(cell => cell.Item == $"{cell.Index}");

    private bool IsNumber(string cell) => _dialect.TryParse(cell, out _);

    private bool IsText(string cell) => !TextDialect.IsMissing(cell) && !IsNumber(cell);

    private bool IsWanted(string name) => name.Equals(_source.Name?.Trim(), StringComparison.OrdinalIgnoreCase);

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

    private DenseArray Read()
    {
        int[] columns = Pick() is { } picked ? [picked] : NumericColumns();
        List<double> values = [];
        bool[] isUsed = Array.ConvertAll(columns, column => _names.ElementAtOrDefault(column)?.Length > 0);
        (int Line, string Cell)? footer = null;
        foreach (
            var (number, line) in TextLines
                .Read(_source.Stream)
                .Where(line => line.Number >= _firstLine && !TextDialect.IsComment(line.Text)))
        {
            string[] cells = _dialect.Split(line);
            if (cells.All(cell => cell.Length == 0))
            {
                continue;
            }

            // Words after the table are a footer, unless more numbers follow them.
            if (cells.All(cell => cell.Length == 0 || (IsText(cell) && char.IsLetter(cell[0]) && cell.Count(char.IsLetter) > 3)))
            {
                footer ??= (number, cells.First(IsText));
                continue;
            }

            if (footer is { } interruption)
            {
                throw NotANumber(interruption.Line, interruption.Cell);
            }

            if (
                cells.Length != _isNumeric.Length
                && (cells.Length < _isNumeric.Length || cells[_isNumeric.Length..].Any(cell => cell.Length > 0)))
            {
                throw Faults.Refused($"line {number} has {cells.Length} values, but most lines have {_isNumeric.Length}. Make them equal.");
            }

            _source.Options.Admit(values.Count + (double)columns.Length, "the table");
            foreach (var (column, cell) in columns.Select(index => cells[index]).Index())
            {
                values.Add(
                    _dialect.TryParse(cell, out double value) ? value
                    : TextDialect.IsMissing(cell) ? double.NaN
                    : throw NotANumber(number, cell));
                isUsed[column] |= cell.Length > 0;
            }
        }

        _notes.AddRange(footer is { } end ? [$"the words from line {end.Line} on are left out."] : []);
        return ToArray(values, isUsed);
    }

    /// <summary>Empty columns at either side come from a stray separator or a spreadsheet's margin.</summary>
    private DenseArray ToArray(List<double> values, bool[] isUsed)
    {
        var (first, last) = (Math.Max(0, Array.IndexOf(isUsed, true)), Array.LastIndexOf(isUsed, true));
        var (rows, columns) = (values.Count / isUsed.Length, last - first + 1);
        DenseArray table = new AxisRange(1, first, columns).Cut(new DenseArray([rows, isUsed.Length], values.ToArray()));
        return new(rows == 1 || columns == 1 ? [rows * columns] : [rows, columns], table.Values) { Notes = _notes };
    }

    private int[] NumericColumns()
    {
        bool hasIndex = _names is ["", _, ..] && _names[1..].All(name => name.Length > 0);
        int[] columns = [.. Enumerable.Range(0, _isNumeric.Length).Skip(hasIndex ? 1 : 0).Where(column => _isNumeric[column])];
        _notes.AddRange(hasIndex ? ["its first column has no name, and is left out as an index."] : []);
        _notes.AddRange(_isNumeric.Contains(false) ? [$"its columns of text are left out:{ListColumns()}"] : []);
        return columns.Length > 0
            ? columns
            : throw Faults.Refused($"it has no column of numbers. Check that it is the right file:{ListColumns()}");
    }

    private int? Pick()
    {
        if (_source.Name is not { } name)
        {
            return null;
        }

        int[] named = [.. Enumerable.Range(0, _names.Length).Where(column => IsWanted(_names[column]))];
        if (named.Length == 0 && int.TryParse(name, out int index) && index >= 0 && index < _isNumeric.Length)
        {
            _notes.Add($"columns count from 0, so this is column {index + 1} from the left.");
            return index;
        }

        return named.Length == 1
            ? named[0]
            : throw Faults.Refused(
                $"it has {(named.Length == 0 ? "no" : "more than one")} column {Faults.Quote(name)}. " +
                $"Pick one by name or number:{ListColumns()}");
    }

    private string ListColumns() => string.Concat(_isNumeric.Take(30).Select((isNumeric, column) =>
        $"\n  {column}  {(column < _names.Length ? Faults.Quote(_names[column]) : "")}{(isNumeric ? "" : " (text)")}".TrimEnd()));
}
