namespace Pnt.Solver;

/// <summary>Moves frames between whole arrays and the solver, through one buffer that is touched only if it is needed.</summary>
internal sealed class FrameBuffer(FrameLayout layout) : IDisposable
{
    private readonly AlignedBuffer<double> _frame = new(layout.FrameLength);

    /// <summary>One frame of any values that suit the layout. It is valid until the next call.</summary>
    public ReadOnlySpan<double> Read(ReadOnlySpan<double> values, int frame)
    {
        int length = layout.FrameLength;
        if (!layout.IsScattered && values.Length >= length)
        {
            return values.Slice(layout.Start(values.Length, frame), length);
        }

        layout.Gather(values, frame, _frame.Span);
        return _frame.Span;
    }

    /// <summary>The unknowns without their margin. They are valid until the next call.</summary>
    public ReadOnlySpan<double> Crop(ModelLayout model, ReadOnlySpan<double> unknowns)
    {
        if (model.FrameLength == unknowns.Length)
        {
            return unknowns;
        }

        model.CopyFrame(unknowns, _frame.Span);
        return _frame.Span;
    }

    /// <summary>Puts the unknowns, without their margin, in their place in the whole.</summary>
    public void Write(ModelLayout model, ReadOnlySpan<double> unknowns, int frame, Span<double> whole)
    {
        if (layout.IsScattered)
        {
            layout.Scatter(Crop(model, unknowns), frame, whole);
        }
        else
        {
            model.CopyFrame(unknowns, whole[layout.Start(whole.Length, frame)..]);
        }
    }

    public void Dispose() => _frame.Dispose();
}
