namespace Pnt.Cli;

internal static class ConvertCommand
{
    private const int Shown = 6;

    private static readonly Flag Input = new("IN", null, "Any file that pnt reads, with :NAME to pick a variable, a dataset or a column.");
    private static readonly Flag Output = new(
        "OUT",
        null,
        "A .npy, .mat, .csv, .tif, .fits, .h5, .mrc or .png file. Without it, nothing is written.")
    {
        IsOptional = true,
    };

    public static readonly Verb Verb = new(
        "convert",
        "Show what is read from a file, and write it in another format.\nExample: pnt convert scan.mat:data.counts counts.npy",
        [Input, Output, CommonFlags.Memory, CommonFlags.Json, CommonFlags.Quiet],
        Run);

    private static int Run(Session session)
    {
        DataArray array = session.Files.Read(Input);
        string? output = session.Arguments[Output];
        if (output is not null)
        {
            ArrayFile.CheckWritable(output, array.Shape);
            session.Memory.Require(array is SparseArray ? sizeof(double) * (double)array.Shape[0] * array.Shape[1] : 0);
            OutputFile.Write(output, session.Files.ToDense(Input, array), session.Screen);
        }

        ReadOnlyMemory<double> values = (array as SparseArray)?.Values ?? array.ToDense().Values;
        double least = double.PositiveInfinity;
        double greatest = double.NegativeInfinity;
        int missing = 0;
        foreach (double value in values.Span)
        {
            least = double.MinNumber(least, value);
            greatest = double.MaxNumber(greatest, value);
            missing += double.IsNaN(value) ? 1 : 0;
        }

        if (session.PrintsJson)
        {
            JsonOutput.Print(session.Screen, json =>
            {
                json.WritePropertyName("shape");
                json.WriteRawValue($"[{string.Join(',', array.Shape.ToArray())}]");
                json.WriteBoolean("sparse", array is SparseArray);
                json.WriteFinite("min", least);
                json.WriteFinite("max", greatest);
                json.WriteNumber("nan", missing);
            });
        }
        else if (!session.Screen.IsQuiet)
        {
            string kind = array is DenseArray dense
                ? $"{(dense.IsColor ? ", colour" : "")}{(dense.IntegerDepth > 0 ? $", {dense.IntegerDepth}-bit" : "")}"
                : $", sparse with {values.Length:N0} entries";
            string first = string.Join(' ', values[..Math.Min(Shown, values.Length)].ToArray().Select(value => Wording.Number(value, 7)));
            session.Screen.Out.Write($"shape   {Shapes.Describe(array.Shape)}{kind}\n");
            session.Screen.Out.Write(Describe((array as DenseArray)?.Metadata ?? Metadata.None));
            session.Screen.Out.Write(
                least <= greatest ? $"range   {Wording.Number(least, 7)} to {Wording.Number(greatest, 7)}, {missing:N0} NaN\n" : "");
            session.Screen.Out.Write(
                $"values  {first}{(values.Length > Shown ? " …" : "")}\n{(output is null ? "" : $"wrote   {output}\n")}");
        }

        return ExitCode.Success;
    }

    /// <summary>The lines for whatever a file says of a stack's axes and of its pixels' size.</summary>
    private static string Describe(Metadata metadata)
    {
        var (x, y, z, _) = metadata.Calibration.InMicrons;
        string sizes = string.Join('×', new[] { z, y, x }.OfType<double>().Select(size => Wording.Number(size, 4)));
        return (metadata.Axes?.TrimEnd('S') is { Length: > 2 } ? $"axes    {metadata.Axes}\n" : "") +
            (x is null ? "" : $"pixel   {sizes} µm\n");
    }
}
