using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Pnt.Perf;

/// <summary>A build of these benchmarks, running as a <see cref="Server"/>.</summary>
internal sealed class Build : IDisposable
{
    private readonly Process _process;

    public Build(string path)
    {
        try
        {
            _process = Process.Start(new ProcessStartInfo(path, "serve") { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        }
        catch (Win32Exception failure)
        {
            throw new IOException($"{path} cannot be started. Give the path of a published Pnt.Perf.", failure);
        }
    }

    public string[] Names => Ask("list").Split(' ');

    public void Prepare(string name) => Ask($"prepare {name}");

    public double Time(int runs) => double.Parse(Ask($"time {runs}"), CultureInfo.InvariantCulture);

    public void Dispose()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        _process.Dispose();
    }

    private string Ask(string request)
    {
        _process.StandardInput.WriteLine(request);
        return _process.StandardOutput.ReadLine()
            ?? throw new IOException($"{_process.StartInfo.FileName} did not answer '{request}'. It may be older than the paired mode.");
    }
}
