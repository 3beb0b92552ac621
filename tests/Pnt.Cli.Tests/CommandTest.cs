using System.Text.Json;

namespace Pnt.Cli.Tests;

/// <summary>Runs the command in this process. In a command line, @ stands for the test's own folder.</summary>
public abstract class CommandTest : IDisposable
{
    private protected TemporaryFolder Folder { get; } = new();

    protected Func<CancellationToken> Interruption { get; set; } = () => default;

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected (int Exit, string Out, string Error) Run(string line)
    {
        using StringWriter output = new(), error = new();
        string[] args = [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word.Replace("@", Folder.Root + "/"))];
        int exit = App.Run(args, new(output, error, () => false, Interruption));
        return (exit, output.ToString(), error.ToString());
    }

    protected JsonElement Json(string line, int exit = 0)
    {
        var run = Run(line + " --json");
        Assert.True(run.Exit == exit, $"Exit {run.Exit}: {run.Error}");
        return JsonDocument.Parse(run.Out).RootElement;
    }

    protected void AssertRefused(string line, string cause)
    {
        string[] before = Folder.Names;

        var (exit, output, error) = Run(line);

        Assert.Equal((2, ""), (exit, output));
        Assert.Contains(cause, error);
        Assert.DoesNotContain("   at ", error);
        Assert.Equal(before, Folder.Names);
    }

    protected void Save(string name, int[] shape, double[] values, int depth = 0) =>
        ArrayFile.Write(Folder[name], new(shape, values) { IntegerDepth = depth, IsColor = shape is [_, _, 3] });

    protected double[] Load(string name, params int[] shape)
    {
        DenseArray array = ArrayFile.Read(Folder[name]).ToDense();
        Assert.Equal(shape, array.Shape.ToArray());
        return array.Values.ToArray();
    }

    /// <summary>A model's data for a truth, with white noise.</summary>
    protected static double[] Observe(LinearOperator model, ReadOnlySpan<double> truth, double sigma, int seed = 1)
    {
        double[] data = new double[model.Rows];
        model.Apply(truth, data);
        return [.. data.Zip(Numbers.Normal(data.Length, seed), (b, e) => b + sigma * e)];
    }
}

internal static class JsonExtensions
{
    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();

    public static string? Text(this JsonElement json, string name) => json.GetProperty(name).GetString();
}
