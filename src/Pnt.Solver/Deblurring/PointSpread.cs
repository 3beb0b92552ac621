namespace Pnt.Solver;

/// <summary>A point spread function with a name, for a <see cref="BlurOperator"/>. It sums to 1, and each of its sides is odd.</summary>
public sealed class PointSpread
{
    private readonly ShapedArray _array;
    private readonly string _name;

    private PointSpread(ShapedArray array, string name)
    {
        double[] taps = array.Values.ToArray();
        double sum = taps.Sum();
        _array = Math.Abs(sum - 1) < 1e-9 ? array : array with { Values = Array.ConvertAll(taps, tap => tap / sum) };
        _name = name;
    }

    /// <summary>Its values, row-major.</summary>
    public ReadOnlySpan<double> Values => _array.Values.Span;

    /// <summary>Two lengths, or three for a microscope's PSF and a volume.</summary>
    public ReadOnlySpan<int> Shape => _array.Shape;

    /// <summary>Whether any of its numbers came from the data.</summary>
    internal bool IsLearned { get; private init; }

    /// <summary>A PSF as the command's <c>--psf</c> takes it. The size of a defocus or a motion is learned if it is left out.</summary>
    /// <param name="text">Such as <c>moffat:fwhm=3,beta=2.5</c>, <c>defocus:radius=5</c> or <c>motion</c>.</param>
    /// <param name="shape">The shape of one blurred frame.</param>
    /// <param name="data">That frame, if anything is to be learned from it. NaN values are left out.</param>
    /// <param name="team">The threads to learn with; by default the shared team.</param>
    /// <exception cref="ArgumentException">The text names no PSF, or the data cannot show what it leaves out.</exception>
    public static PointSpread Parse(string text, ReadOnlySpan<int> shape, ReadOnlySpan<double> data = default, WorkerTeam? team = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        Extent frame = Guard.Shape(shape);
        Spec spec = Spec.Parse(text, NamedPsfs.Kinds);
        Require.Length(data, data.IsEmpty ? 0 : frame.Volume);
        string? learned = PsfSearch.IsOpen(spec) ? PsfSearch.Complete(spec, frame, data, team ?? WorkerTeam.Shared) : null;
        spec = learned is null ? spec : Spec.Parse(learned, NamedPsfs.Kinds);
        return new(NamedPsfs.Of(spec, shape.ToArray()), learned ?? text) { IsLearned = learned is not null };
    }

    /// <summary>The PSF as <see cref="Parse"/> takes it, with whatever was learned.</summary>
    public override string ToString() => _name;

    internal ShapedArray ToArray() => _array;
}
