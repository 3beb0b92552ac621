namespace Pnt.IO;

/// <summary>A table of numbers as people save it: with titles, a header, comments and gaps. Whatever is skipped gets a note.</summary>
internal sealed class TextFile
{
    private readonly Source _source;
    private readonly TextLayout _layout;
    private readonly ValueList _values;
    private readonly int? _picked;
    private readonly bool _hasIndex;

    // The columns of text in a wide table, past those that the layout has seen.
    private readonly HashSet<int> _laterText = [];

    // The cells of a row, which for a wide table only its first row shows.
    private int? _width;

    // Among the columns that are kept, the first and the last that have anything in them.
    private int _firstUsed = int.MaxValue, _lastUsed;
    private int _rows, _gaps;

    private TextFile(Source source)
    {
        _source = source;
        _layout = new(source.Stream, source.Name);
        _values = new(source.Options);
        _width = _layout.IsWide ? null : _layout.IsNumeric.Length;
        _picked = Pick();
        _hasIndex = _picked is null && _layout.Names is ["", _, ..] && _layout.Names[1..].All(name => name.Length > 0);
        Notes.AddRange(_hasIndex ? ["its first column has no name, and is left out as an index."] : []);
        Notes.AddRange(_picked is null && _layout.IsNumeric.Contains(false) ? [$"its columns of text are left out:{ListColumns()}"] : []);
        int[] kept = [.. Enumerable.Range(0, _layout.IsNumeric.Length).Where(IsKept)];
        if (kept.Length == 0 && !_layout.IsWide)
        {
            throw Faults.Refused($"it has no column of numbers. Check that it is the right file:{ListColumns()}");
        }

        foreach (var (place, _) in kept.Index().Where(column => _layout.Names.ElementAtOrDefault(column.Item)?.Length > 0))
        {
            MarkUsed(place);
        }
    }

    private List<string> Notes => _layout.Notes;

    private TextDialect Dialect => _layout.Dialect;

    public static DataArray Read(Source source)
    {
        source.Options.Admit(source.Stream.Length / 8.0, "the text");
        return new TextFile(source).Read();
    }

    private DenseArray Read()
    {
        (int Line, string Cell)? footer = null;
        int previous = _layout.FirstLine - 1, empty = 0;
        using IEnumerator<TextLine> lines = TextLines.Read(_source.Stream)
            .Where(line => line.Number >= _layout.FirstLine && !Dialect.IsBlank(line))
            .GetEnumerator();
        while (lines.MoveNext())
        {
            TextLine line = lines.Current;
            int blanks = _layout.HasBlankGaps && previous >= 0 ? line.Number - previous - 1 : 0;
            bool isComment = line.IsRest || TextDialect.IsComment(line.Text);
            previous = isComment ? -1 : line.Number;
            if (isComment)
            {
                continue;
            }

            // Empty rows are gaps only if more follow. pandas writes a lone gap as "", and that may be the last.
            string[] cells = line.Continues ? ["0"] : Dialect.Split(line.Text);
            empty += blanks;
            if (cells.All(cell => cell.Length == 0) && !(_width == 1 && line.Text.Contains('"')))
            {
                empty++;
                continue;
            }

            // Words after the table are a footer, unless more numbers follow them.
            if (cells.Any(_layout.IsText) && cells.All(cell => cell.Length == 0 || IsWords(cell)))
            {
                footer ??= (line.Number, cells.First(_layout.IsText));
                continue;
            }

            AddGaps(footer is { } interruption ? throw TextLayout.NotANumber(interruption.Line, interruption.Cell) : empty);
            empty = 0;
            AddRow(line.Number, line.Continues ? CellsOfPieces(lines) : cells);
        }

        Notes.AddRange(footer is { } end ? [$"the words from line {end.Line} on are left out."] : []);
        Notes.AddRange(
            _gaps > 0 ? [$"{_gaps:N0} empty line(s) within the table are read as NaN. Delete any that are no missing values."] : []);
        Notes.AddRange(_laterText.Count > 0 ? [$"its columns of text are left out, from column {_laterText.Min()} on."] : []);
        return ToArray();
    }

    private bool IsWords(string cell) => _layout.IsText(cell) && char.IsLetter(cell[0]) && cell.Count(char.IsLetter) > 3;

    private bool IsKept(int column) => _picked is { } picked
        ? column == picked
        : !(_hasIndex && column == 0) && (column < _layout.IsNumeric.Length ? _layout.IsNumeric[column] : !_laterText.Contains(column));

    private void MarkUsed(int place)
    {
        _firstUsed = Math.Min(_firstUsed, place);
        _lastUsed = Math.Max(_lastUsed, place);
    }

    /// <summary>The cells of a long line, from its first piece on. The last piece is left current.</summary>
    private IEnumerable<string> CellsOfPieces(IEnumerator<TextLine> pieces)
    {
        string rest = "";
        do
        {
            string text = rest + pieces.Current.Text;
            int cut = pieces.Current.Continues ? Dialect.LastCut(text) : text.Length;
            rest = cut >= 0 ? text[Math.Min(cut + 1, text.Length)..] : throw TextLayout.NotANumber(pieces.Current.Number, text);
            foreach (string cell in Dialect.Split(text[..cut]))
            {
                yield return cell;
            }
        }
        while (pieces.Current.Continues && pieces.MoveNext());
    }

    private void AddGaps(int count)
    {
        _gaps += count;
        for (; count > 0; count--)
        {
            AddRow(0, Enumerable.Repeat("", _width ?? throw Faults.Refused("its first row is empty. Delete it, or write NaN in it.")));
        }
    }

    private void AddRow(int line, IEnumerable<string> cells)
    {
        int count = 0, place = 0;
        bool hasExtra = false;
        foreach (string cell in cells)
        {
            if (_width is null && count >= _layout.IsNumeric.Length && _picked is null && _layout.IsText(cell) && char.IsLetter(cell[0]))
            {
                _laterText.Add(count);
            }

            hasExtra |= count >= _width && cell.Length > 0;
            if (!(count >= _width) && IsKept(count))
            {
                _values.Add(
                    Dialect.TryParse(cell, out double value) ? value
                    : TextDialect.IsMissing(cell) ? double.NaN
                    : throw TextLayout.NotANumber(line, cell));
                if (cell.Length > 0)
                {
                    MarkUsed(place);
                }

                place++;
            }

            count++;
        }

        _width ??= count;
        _rows++;
        if (count < _width || hasExtra)
        {
            throw Faults.Refused(
                $"line {line} has {count} values, but {(_layout.IsWide ? "the first has" : "most lines have")} {_width}. Make them equal.");
        }
    }

    /// <summary>Empty columns at either side come from a stray separator or a spreadsheet's margin.</summary>
    private DenseArray ToArray()
    {
        int kept = _values.Count / Math.Max(_rows, 1), first = Math.Min(_firstUsed, _lastUsed), columns = _lastUsed - first + 1;
        double[] values = kept > 0 ? HugePages.Array<double>(_rows * columns) : throw NoSuchColumn("no");
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = _values[i / columns * kept + first + i % columns];
        }

        return new(_rows == 1 || columns == 1 ? [values.Length] : [_rows, columns], values) { Notes = Notes };
    }

    private int? Pick()
    {
        if (_source.Name is not { } name)
        {
            return null;
        }

        IEnumerable<string> names = _layout is { IsWide: true, HeaderLine: > 0 } ? WideNames() : _layout.Names;
        int[] named = [.. names.Index().Where(column => _layout.IsWanted(column.Item)).Select(column => column.Index)];
        if (named.Length == 0 && int.TryParse(name, out int index) && index >= 0 && !(index >= _width))
        {
            Notes.Add($"columns count from 0, so this is column {index + 1L} from the left.");
            return index;
        }

        return named.Length == 1 ? named[0] : throw NoSuchColumn(named.Length == 0 ? "no" : "more than one");
    }

    /// <summary>The whole header of a wide table, with an empty name for any that R left out.</summary>
    private IEnumerable<string> WideNames()
    {
        IEnumerable<string> CellsOf(int number)
        {
            using IEnumerator<TextLine> pieces = TextLines.Read(_source.Stream)
                .Where(line => line.Number >= number)
                .Select(line => line.IsRest ? line : line with { Text = line.Text.TrimStart(TextLayout.HeaderMarks) })
                .GetEnumerator();
            foreach (string cell in pieces.MoveNext() ? CellsOfPieces(pieces) : [])
            {
                yield return cell;
            }
        }

        bool isShort =
            CellsOf(_layout.HeaderLine).Count() + 1 == CellsOf(_layout.FirstLine).Reverse().SkipWhile(cell => cell == "").Count();
        return isShort ? CellsOf(_layout.HeaderLine).Prepend("") : CellsOf(_layout.HeaderLine);
    }

    private FormatException NoSuchColumn(string howMany) =>
        Faults.Refused($"it has {howMany} column {Faults.Quote(_source.Name)}. Pick one by name or number:{ListColumns()}");

    private string ListColumns() => string.Concat(_layout.IsNumeric.Take(30).Select((isNumeric, column) =>
    {
        string name = column < _layout.Names.Length ? Faults.Quote(_layout.Names[column]) : "";
        return $"\n  {column}  {name}{(isNumeric ? "" : " (text)")}".TrimEnd();
    }));
}
