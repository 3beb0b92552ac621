using System.Buffers;
using System.Runtime.CompilerServices;

namespace Pnt.Native;

/// <summary>The caller's memory, once it is checked for what can be checked.</summary>
internal static unsafe class Pointers
{
    public static ref T To<T>(T* pointer, [CallerArgumentExpression(nameof(pointer))] string name = "")
        where T : unmanaged => ref Span(pointer, 1, name)[0];

    public static Span<T> Span<T>(T* pointer, long length, [CallerArgumentExpression(nameof(pointer))] string name = "")
        where T : unmanaged =>
        length is < 0 or > int.MaxValue ? throw new ArgumentException($"'{name}' would have {length} values. Check the sizes.")
        : pointer is null && length > 0 ? throw new ArgumentException($"'{name}' is NULL.")
        : new(pointer, (int)length);

    /// <summary>Empty for NULL.</summary>
    public static Span<T> Optional<T>(T* pointer, int length)
        where T : unmanaged => pointer is null ? default : Span(pointer, length);

    public static ReadOnlyMemory<double> Borrow(double* values, long length) => new Borrowed(values, Span(values, length).Length).Memory;

    private sealed class Borrowed(double* values, int length) : MemoryManager<double>
    {
        public override Span<double> GetSpan() => new(values, length);

        public override MemoryHandle Pin(int elementIndex = 0) => new(values + elementIndex);

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}
