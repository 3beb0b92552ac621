using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// The Fourier transforms of the columns of a real volume, stored transposed: a group of frequencies fills the lanes, ready for
/// the transforms along the other axes. Two registers of columns travel as one complex sequence.
/// </summary>
internal sealed unsafe class ColumnSpectra : IDisposable
{
    // A strip's rows, and its groups of frequencies, lie too far apart for the processor to see them coming.
    private const int RowsAhead = 24, GroupsAhead = 2;

    private readonly LaneTransform _transform;
    private readonly AlignedBuffer<double> _spectra;
    private readonly int[] _positions;
    private readonly long _lineLength;
    private readonly long _groupLength;

    public ColumnSpectra(int planes, int columns, int period)
    {
        _transform = new(period);
        _positions = [.. Enumerable.Range(0, period + 1).Select(frequency => _transform.PositionOf(frequency % period))];
        _lineLength = (long)Simd.RoundUp(columns, Element) * Element;
        _groupLength = planes * _lineLength + Simd.Line;
        GroupCount = GroupsFor(period);
        _spectra = new(GroupCount * _groupLength);
    }

    /// <summary>The doubles in one complex element, and the columns in one strip.</summary>
    public static int Element => 2 * Simd.Lanes;

    public int GroupCount { get; }

    public long Bytes => _spectra.Bytes;

    public long ScratchLength => (_transform.Length + Simd.Lanes * 2L) * Element;

    /// <summary>A real sequence needs only the frequencies up to half its period.</summary>
    public static int GroupsFor(int period) => Simd.DivideUp(period / 2 + 1, Simd.Lanes);

    public static int StripsFor(Extent shape) => shape.Planes * Simd.DivideUp(shape.Columns, Element);

    /// <summary>One element for each column of a plane.</summary>
    public double* Line(int group, int plane) => _spectra.Pointer + group * _groupLength + plane * _lineLength;

    /// <summary>Transforms a strip, doubling it. The volume is zero past <paramref name="length"/> values and below its rows.</summary>
    public void Analyse<T>(int strip, double* volume, Extent shape, long length, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        int element = 2 * T.Count;
        var (plane, column, width, first) = Locate(strip, shape);
        RowCopy.Clear<T>(scratch + (long)shape.Rows * element, (nint)(_transform.Length - shape.Rows) * element);
        double* target = scratch;
        for (long row = 0, i = first; row < shape.Rows; row++, i += shape.Columns, target += element)
        {
            PrefetchElement<T>(volume + i + (long)RowsAhead * shape.Columns);
            if (width == element && i + element <= length)
            {
                ComplexLanes<T>.Load(volume + i).Store(target);
            }
            else
            {
                default(ComplexLanes<T>).Store(target);
                RowCopy.Copy<T>(volume + i, target, (nint)Math.Clamp(length - i, 0, width));
            }
        }

        _transform.Forward<T>(scratch, element);

        // With z = a + i b, 2 A[k] = Z[k] + Z*[−k] and 2 B[k] = −i (Z[k] − Z*[−k]).
        double* block = scratch + (long)_transform.Length * element;
        for (int group = 0; group < GroupCount; group++)
        {
            Prefetch.Lines(Line(group + GroupsAhead, plane) + (long)column * element, Simd.Line, element * element / Simd.Line);
            for (int lane = 0; lane < T.Count; lane++)
            {
                int frequency = Math.Min(group * T.Count + lane, _transform.Length / 2);
                var z = ComplexLanes<T>.Load(scratch + (long)_positions[frequency] * element);
                var mirror = ComplexLanes<T>.Load(scratch + (long)_positions[_transform.Length - frequency] * element);
                new ComplexLanes<T>(z.Re + mirror.Re, z.Im - mirror.Im).Store(block + lane * element);
                new ComplexLanes<T>(z.Im + mirror.Im, mirror.Re - z.Re).Store(block + (T.Count + lane) * element);
            }

            TransposeStrip<T>(block, Line(group, plane) + (long)column * element);
        }
    }

    /// <summary>Transforms a strip back, and writes the part of it that lies in the volume.</summary>
    public void Synthesize<T>(int strip, double* volume, Extent shape, long length, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        int element = 2 * T.Count;
        var (plane, column, width, first) = Locate(strip, shape);
        double* block = scratch + (long)_transform.Length * element;
        for (int group = 0; group < GroupCount; group++)
        {
            Prefetch.Lines(Line(group + GroupsAhead, plane) + (long)column * element, Simd.Line, element * element / Simd.Line);
            TransposeStrip<T>(Line(group, plane) + (long)column * element, block);
            for (int lane = 0, frequency = group * T.Count; lane < T.Count && frequency <= _transform.Length / 2; lane++, frequency++)
            {
                var a = ComplexLanes<T>.Load(block + lane * element);
                var b = ComplexLanes<T>.Load(block + (T.Count + lane) * element);
                new ComplexLanes<T>(a.Re + b.Im, b.Re - a.Im).Store(scratch + (long)_positions[_transform.Length - frequency] * element);
                a.PlusI(b).Store(scratch + (long)_positions[frequency] * element);
            }
        }

        _transform.Inverse<T>(scratch, element);
        double* source = scratch;
        for (long row = 0, i = first; row < shape.Rows; row++, i += shape.Columns, source += element)
        {
            PrefetchElement<T>(volume + i + (long)RowsAhead * shape.Columns);
            if (width == element && i + element <= length)
            {
                ComplexLanes<T>.Load(source).Store(volume + i);
            }
            else
            {
                RowCopy.Copy<T>(source, volume + i, (nint)Math.Clamp(length - i, 0, width));
            }
        }
    }

    public void Dispose() => _spectra.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PrefetchElement<T>(double* element)
        where T : unmanaged, ILanes<T>
    {
        Prefetch.Line(element);
        Prefetch.Line(element + T.Count);
        Prefetch.Line(element + 2 * T.Count - 1);
    }

    private static (int Plane, int Column, int Width, long First) Locate(int strip, Extent shape)
    {
        var (plane, index) = Math.DivRem(strip, Simd.DivideUp(shape.Columns, Element));
        int column = index * Element;
        return (plane, column, Math.Min(Element, shape.Columns - column), (long)plane * shape.Rows * shape.Columns + column);
    }

    /// <summary>Exchanges lanes with elements in the real and the imaginary parts of both halves of a strip.</summary>
    private static void TransposeStrip<T>(double* source, double* target)
        where T : unmanaged, ILanes<T>
    {
        int element = 2 * T.Count;
        for (int half = 0; half < 2 * T.Count * element; half += T.Count * element)
        {
            T.Transpose(source + half, element, target + half, element);
            T.Transpose(source + half + T.Count, element, target + half + T.Count, element);
        }
    }
}
