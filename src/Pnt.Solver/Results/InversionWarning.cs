namespace Pnt.Solver;

/// <summary>Something that may make a result wrong.</summary>
public sealed class InversionWarning
{
    internal InversionWarning(WarningKind kind, string message, int? frame = null)
    {
        Kind = kind;
        Message = message;
        Frame = frame;
    }

    /// <summary>What it is about.</summary>
    public WarningKind Kind { get; }

    /// <summary>The cause and the cure, for a person to read. The wording may change between versions.</summary>
    public string Message { get; }

    /// <summary>The first frame that it concerns, as an index into <see cref="InversionResult.Frames"/>; null if it concerns all.</summary>
    public int? Frame { get; }

    /// <summary>Whether it judges the fit, as opposed to the input or the status.</summary>
    internal bool IsAboutFit => Kind is >= WarningKind.ModelBlind and <= WarningKind.SamplesNotConverged;

    /// <summary>The message.</summary>
    public override string ToString() => Message;
}
