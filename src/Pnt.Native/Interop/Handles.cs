using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Pnt.Native;

/// <summary>The objects that C holds. A handle is a number that is never used twice, so a stale one is an error and not a crash.</summary>
internal static unsafe class Handles
{
    private static readonly ConcurrentDictionary<nint, object> Live = new();
    private static long s_latest;

    /// <summary>Makes an object and stores its handle, or NULL if that fails. Returns the error code.</summary>
    public static int Create(nint* created, Func<object> make) => Errors.Catching(() =>
    {
        ref nint target = ref Pointers.To(created);
        target = 0;
        object value = make();
        target = (nint)Interlocked.Increment(ref s_latest);
        Live[target] = value;
    });

    public static T Get<T>(nint handle, [CallerArgumentExpression(nameof(handle))] string name = "")
        where T : class =>
        Live.GetValueOrDefault(handle) as T ?? throw new InvalidOperationException($"'{name}' is NULL, freed, or another kind of object.");

    public static CancellationToken Token(nint cancellation) =>
        cancellation == 0 ? default : Get<CancellationTokenSource>(cancellation).Token;

    [UnmanagedCallersOnly(EntryPoint = "pnt_free")]
    public static int Free(nint handle) => handle == 0 ? 0 : Errors.Catching(() =>
    {
        (Get<object>(handle) as IDisposable)?.Dispose();
        Live.TryRemove(handle, out _);
    });
}
