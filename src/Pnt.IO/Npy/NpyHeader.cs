using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Pnt.IO;

/// <summary>The header of a .npy file: a Python dictionary with the type, the order and the shape.</summary>
internal sealed partial record NpyHeader(string Descriptor, bool IsFortranOrder, int[] Shape, int Length)
{
    private const int MaxLength = 1 << 16;
    private const int MaxAxes = 32;
    private const int Alignment = 64;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NpyHeader Read(Stream stream)
    {
        byte[] start = stream.ReadBytes(Magic.Length + 2);
        if (!start.AsSpan().StartsWith(Magic) || start[Magic.Length] is < 1 or > 3)
        {
            throw Faults.Damaged("it has no NumPy header of version 1, 2 or 3");
        }

        byte[] field = stream.ReadBytes(start[Magic.Length] == 1 ? 2 : 4);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian([.. field, 0, 0]);
        string text = length <= MaxLength ? Encoding.Latin1.GetString(stream.ReadBytes((int)length)) : "";
        Match descriptor = DescriptorEntry().Match(text), order = OrderEntry().Match(text), shape = ShapeEntry().Match(text);
        if (!descriptor.Success || !order.Success || !shape.Success || shape.Groups[1].Captures.Count > MaxAxes)
        {
            throw Faults.Damaged("its NumPy header cannot be understood");
        }

        int[] axes = [.. shape.Groups[1].Captures.Select(axis => Shapes.Axis(double.Parse(axis.Value, CultureInfo.InvariantCulture)))];
        return new(descriptor.Groups[1].Value, order.Groups[1].Value == "True", axes, start.Length + field.Length + (int)length);
    }

    public static void Write(Stream stream, ReadOnlySpan<int> shape)
    {
        string axes = string.Join(", ", shape.ToArray()) + (shape.Length == 1 ? "," : "");
        string text = $"{{'descr': '<f8', 'fortran_order': False, 'shape': ({axes}), }}";
        int before = Magic.Length + 4;
        int length = (before + text.Length + Alignment) / Alignment * Alignment - before;
        stream.Write([.. Magic, 1, 0, (byte)length, (byte)(length >> 8), .. Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n")]);
    }

    /// <summary>The type of the values, or a refusal that names what they are instead.</summary>
    public NumberType RealType()
    {
        string code = Descriptor.TrimStart('<', '>', '|', '=');
        int size = code.Length > 1 && int.TryParse(code.AsSpan(1), NumberStyles.None, null, out int bytes) ? bytes : 0;
        char kind = code.FirstOrDefault();
        var type = new NumberType(kind == 'b' ? 'i' : kind, size, Descriptor.StartsWith('>'));
        return type.IsSupported ? type : throw kind switch
        {
            'c' => Faults.Complex(),
            'S' or 'U' => Faults.NotNumeric("text"),
            'O' => Faults.NotNumeric("pickled Python objects"),
            'M' or 'm' => Faults.NotNumeric("dates or times"),
            'V' or '\0' => Faults.NotNumeric("records with named fields"),
            _ => Faults.NotNumeric($"values of type {Faults.Quote(Descriptor)}"),
        };
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)""")]
    private static partial Regex DescriptorEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]+)L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapeEntry();
}
