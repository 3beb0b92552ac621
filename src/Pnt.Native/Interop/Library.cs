using System.Collections.Concurrent;

namespace Pnt.Native;

/// <summary>The exports that belong to no object, and cancellation.</summary>
internal static unsafe class Library
{
    private static readonly nint VersionText = Marshal.StringToCoTaskMemUTF8(typeof(Library).Assembly.GetName().Version!.ToString(3));

    // Objects keep the team that they were made with, so none is ever disposed.
    private static readonly ConcurrentDictionary<int, Lazy<WorkerTeam>> Teams = new();
    private static volatile WorkerTeam? s_team;

    public static WorkerTeam? Team => s_team;

    [UnmanagedCallersOnly(EntryPoint = "pnt_version")]
    public static nint Version() => VersionText;

    [UnmanagedCallersOnly(EntryPoint = "pnt_set_threads")]
    public static int SetThreads(int count) =>
        Errors.Catching(() => s_team = count == 0 ? null : Teams.GetOrAdd(count, _ => new(() => new(count))).Value);

    [UnmanagedCallersOnly(EntryPoint = "pnt_cancellation_create")]
    public static int CreateCancellation(nint* created) => Handles.Create(created, () => new CancellationTokenSource());

    [UnmanagedCallersOnly(EntryPoint = "pnt_cancel")]
    public static int Cancel(nint cancellation) => Errors.Catching(() => Handles.Get<CancellationTokenSource>(cancellation).Cancel());
}
