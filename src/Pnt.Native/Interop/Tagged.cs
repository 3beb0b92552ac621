using System.Runtime.CompilerServices;

namespace Pnt.Native;

/// <summary>
/// Structs that begin with their size, so that they can grow. A caller with an older header gets zero for the fields that it lacks.
/// </summary>
internal static unsafe class Tagged
{
    // No struct will come near this, so a larger size is a field that was never set.
    private const int MostBytes = 1 << 16;

    /// <summary>NULL stands for all zeros. Fields that only a later version knows must be zero.</summary>
    public static T Read<T>(T* given, [CallerArgumentExpression(nameof(given))] string name = "")
        where T : unmanaged
    {
        T value = default;
        if (given is null)
        {
            return value;
        }

        Span<byte> bytes = BytesOf(given, name);
        int known = Math.Min(bytes.Length, sizeof(T));
        if (bytes[known..].ContainsAnyExcept((byte)0))
        {
            throw new ArgumentException($"'{name}' sets a field that this version of the library does not have. Use a later library.");
        }

        bytes[..known].CopyTo(new Span<byte>(&value, known));
        return value;
    }

    /// <summary>Fills as much as the caller has room for, and leaves the size as it is.</summary>
    public static void Write<T>(T value, T* target, [CallerArgumentExpression(nameof(target))] string name = "")
        where T : unmanaged
    {
        Span<byte> bytes = BytesOf(target, name)[sizeof(uint)..];
        bytes.Clear();
        new Span<byte>(&value, sizeof(T)).Slice(sizeof(uint), Math.Min(bytes.Length, sizeof(T) - sizeof(uint))).CopyTo(bytes);
    }

    public static Span<byte> BytesOf<T>(T* tagged, [CallerArgumentExpression(nameof(tagged))] string name = "")
        where T : unmanaged
    {
        uint size = Pointers.To((uint*)tagged, name);
        return size is >= sizeof(long) and <= MostBytes && size % sizeof(int) == 0
            ? new(tagged, (int)size)
            : throw new ArgumentException($"'{name}' has a struct_size of {size}. Set it to the struct's sizeof.");
    }
}
