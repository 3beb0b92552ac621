namespace Pnt.Native;

/// <summary>pnt_array.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct ArrayStruct
{
    private const int MostAxes = 8;

    public double* Values;
    public int Rank;
    public int IntegerDepth;
    public fixed int Shape[MostAxes];

    /// <summary>Describes values that are pinned, with an extra first axis unless its length is 0.</summary>
    public static ArrayStruct Of(double[] pinned, ReadOnlySpan<int> shape, int firstAxis = 0)
    {
        ArrayStruct array = default;
        if (pinned.Length > 0)
        {
            int start = firstAxis > 0 ? 1 : 0;
            array.Values = (double*)Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);
            array.Rank = start + shape.Length;
            array.Shape[0] = firstAxis;
            shape.CopyTo(new Span<int>(array.Shape, MostAxes)[start..]);
        }

        return array;
    }

    /// <summary>The caller's own memory, or null if there is none.</summary>
    public ShapedArray? Borrow(Setting setting)
    {
        if (Values is null)
        {
            return null;
        }

        Vocabulary names = FieldNames.Instance;
        if (Rank is < 0 or > MostAxes)
        {
            throw names.Refuse(setting, $"it has {Rank} axes, and the limit is {MostAxes}.");
        }

        int[] shape = MemoryMarshal.CreateSpan(ref Shape[0], Rank).ToArray();
        double length = shape.Aggregate(1.0, (product, axis) => product * Math.Max(axis, 0));
        return length >= 1 && length <= Array.MaxLength
            ? new(shape, Pointers.Borrow(Values, (long)length)) { IntegerDepth = IntegerDepth }
            : throw names.Refuse(setting, $"its shape is {Wording.Shape(shape)}. Give from 1 to {Array.MaxLength:N0} values.");
    }

    public ShapedArray Required(Setting setting) => Borrow(setting) ?? throw FieldNames.Instance.Refuse(setting, "its values are NULL.");

    /// <summary>Values that stand for indices or lengths.</summary>
    public int[]? WholeNumbers(Setting setting) => Borrow(setting)?.Values.ToArray()
        .Select(value => double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
            ? (int)value
            : throw FieldNames.Instance.Refuse(setting, $"expected whole numbers, but got {value}."))
        .ToArray();
}
