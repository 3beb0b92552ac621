using System.Text.Json;
using Pnt.Perf;

const string Usage = """
    run [FILTER] [--smoke] [-o FILE]   time the cases whose names contain FILTER, and write JSON (default: artifacts/perf.json)
    compare [RUN [BASELINE]]           print the changes from this CPU's baseline; exit 1 on a regression
    paired OLD NEW [FILTER]            run two builds of this program in alternation; exit 1 if a case is slower in the new one
    """;
const string DefaultRun = "artifacts/perf.json";

try
{
    return args switch
    {
        ["run", .. var rest] => Measure(rest),
        ["compare"] => Compare(DefaultRun, null),
        ["compare", var run] => Compare(run, null),
        ["compare", var run, var baseline] => Compare(run, baseline),
        ["paired", var old, var current] => Pair(old, current, ""),
        ["paired", var old, var current, var filter] => Pair(old, current, filter),
        ["serve"] => Server.Serve(Console.In, Console.Out),
        _ => throw new ArgumentException(Usage),
    };
}
catch (Exception failure) when (failure is ArgumentException or IOException or JsonException)
{
    Console.Error.WriteLine(failure.Message);
    return 2;
}

static int Measure(string[] words)
{
    bool isSmoke = words.Contains("--smoke");
    var (filter, path) = words.Where(word => word != "--smoke").ToArray() switch
    {
        [] => ("", DefaultRun),
        [var name] => (name, DefaultRun),
        ["-o", var file] => ("", file),
        [var name, "-o", var file] => (name, file),
        _ => throw new ArgumentException(Usage),
    };
    Case[] cases = [.. Case.All.Where(c => c.Name.Contains(filter, StringComparison.Ordinal))];
    if (cases.Length == 0)
    {
        throw new ArgumentException($"No case has '{filter}' in its name. They are: {string.Join(' ', Case.All.Select(c => c.Name))}");
    }

    Run run = Recorder.Record([.. Case.All.Where(c => c.Name == c.Limit || cases.Contains(c))], isSmoke);
    foreach (Figure figure in run.Figures)
    {
        Console.WriteLine(
            $"{figure.Name,-36}{1e3 * figure.Seconds,10:F3} ms{1e-9 * figure.Rate,9:F1} G/s{figure.Share,7:0%} of {figure.Limit}");
    }

    run.Save(path);
    Console.WriteLine($"wrote {path} for {run.Cpu}");
    return 0;
}

static int Pair(string old, string current, string filter) => Math.Min(1, new PairedComparison(old, current).Report(filter, Console.Out));

static int Compare(string runPath, string? baselinePath)
{
    Run run = Run.Load(runPath);
    baselinePath ??= Path.Combine("perf", "baselines", $"{run.Cpu}.json");
    return !File.Exists(baselinePath)
        ? throw new ArgumentException($"There is no baseline {baselinePath}. Make one with: run -o {baselinePath}")
        : Math.Min(1, Regression.Report(Run.Load(baselinePath), run, Console.Out));
}
