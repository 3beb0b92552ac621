namespace Pnt.Cli;

/// <summary>An array on disk, of which a part can be read.</summary>
internal interface IViews : IDisposable
{
    int[] Shape { get; }

    /// <summary>That part, or else the whole if it is in memory anyway. It is not counted against the budget.</summary>
    ShapedArray Read(AxisRange? part);
}
