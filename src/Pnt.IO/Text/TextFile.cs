namespace Pnt.IO;

/// <summary>Plain numeric text: a row on each line, with commas or blanks between the numbers, and # before a comment.</summary>
internal static class TextFile
{
    public static DataArray Read(Source source)
    {
        source.RequireNoName();
        source.Options.Admit(source.Stream.Length / 2.0, "the text");
        using var reader = new StreamReader(source.Stream, leaveOpen: true);
        List<double> values = [];
        int width = 0;
        for (int number = 1; reader.ReadLine() is { } line; number++)
        {
            string content = line.Split('#')[0];
            string[] cells = content.Contains(',')
                ? content.Split(',', StringSplitOptions.TrimEntries)
                : content.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            width = width == 0 ? cells.Length : width;
            if (cells.Length != 0 && cells.Length != width)
            {
                throw Faults.Refused($"line {number} has {cells.Length} values, but the lines before it have {width}. Make them equal.");
            }

            values.AddRange(cells.Select(cell => NumberText.TryParse(cell, out double value)
                ? value
                : throw Faults.Refused($"line {number} has {Faults.Quote(cell)}, which is not a number. Remove it, or put # before it.")));
        }

        return width == 0
            ? throw Faults.Refused("it holds no numbers. Check that it is the right file.")
            : new DenseArray(width == 1 || width == values.Count ? [values.Count] : [values.Count / width, width], values.ToArray());
    }
}
