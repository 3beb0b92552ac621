using System.Runtime.InteropServices;

namespace Pnt.Cli;

/// <summary>Once a solve has begun, the first Ctrl-C asks it to stop and keep its iterate. Any other ends the process at once.</summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private PosixSignalRegistration? _registration;

    public CancellationToken Listen()
    {
        _registration ??= PosixSignalRegistration.Create(PosixSignal.SIGINT, context =>
        {
            context.Cancel = !_source.IsCancellationRequested;
            _source.Cancel();
        });
        return _source.Token;
    }

    public void Dispose()
    {
        _registration?.Dispose();
        _source.Dispose();
    }
}
