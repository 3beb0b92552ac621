using System.Diagnostics;
using System.Globalization;

namespace Pnt.Perf;

/// <summary>Times cases for another process, which sends one request a line: "list", "prepare NAME" or "time RUNS".</summary>
internal static class Server
{
    public static int Serve(TextReader input, TextWriter output)
    {
        Workload? workload = null;
        while (input.ReadLine() is { } request)
        {
            switch (request.Split(' '))
            {
                case ["list"]:
                    output.WriteLine(string.Join(' ', Case.All.Select(c => c.Name)));
                    break;
                case ["prepare", var name]:
                    workload?.Dispose();
                    workload = Case.Named(name).Prepare();
                    output.WriteLine(Time(workload, 1));
                    break;
                case ["time", var runs] when workload is not null:
                    output.WriteLine(Time(workload, int.Parse(runs, CultureInfo.InvariantCulture)));
                    break;
                default:
                    throw new ArgumentException($"'{request}' is no request.");
            }
        }

        workload?.Dispose();
        return 0;
    }

    /// <summary>Seconds for each run, after one that brings the caches and the workers back from the other build's turn.</summary>
    private static string Time(Workload workload, int runs)
    {
        if (runs > 1)
        {
            workload.Run();
        }

        long start = Stopwatch.GetTimestamp();
        for (int run = 0; run < runs; run++)
        {
            workload.Run();
        }

        double seconds = (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
        return (seconds / runs).ToString(CultureInfo.InvariantCulture);
    }
}
