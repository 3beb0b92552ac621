using System.Numerics.Tensors;

namespace Pnt.Cli;

/// <summary>Pictures of an outcome's arrays, for the frame that a report shows: plots of lines, and images of anything larger.</summary>
internal sealed class ResultFigures(Outcome outcome)
{
    private const double ResidualLimit = 4;

    private readonly Problem _problem = outcome.Problem;

    public bool IsLine => _problem.SolutionLayout.IsLine;

    private string BandCaption => !HasErrorBars ? "" : "The band holds 95% of the posterior at each point.";

    private int Frame => _problem.DataLayout.MiddleFrame;

    private bool HasTruth => !outcome.Truth.IsEmpty;

    private bool HasErrorBars => outcome.Result.HasErrorBars && TensorPrimitives.IsFiniteAll(DeviationOf(Frame).Span);

    private ReadOnlyMemory<double> SolutionOf(int frame) => _problem.SolutionLayout.Extract(outcome.Result.Solution, frame);

    private ReadOnlyMemory<double> TruthOf(int frame) => _problem.SolutionLayout.Extract(outcome.Truth.Span, frame);

    public Figure Data() =>
        Show(
            "Data",
            _problem.DataLayout,
            frame => _problem.DataLayout.Extract(_problem.Data.Span, frame),
            _problem.KeepsUnit ? SharedRange() : null);

    public Figure? Truth() =>
        !HasTruth || IsLine ? null : Show("Truth", _problem.SolutionLayout, TruthOf, SharedRange());

    public Figure Solution(string title = "Solution") =>
        IsLine
            ? new Chart("index", "value") { Curves = [SolutionCurve("solution"), .. TruthCurve()], Band = CredibleBand() }.ToFigure(
                title,
                BandCaption)
            : Show(title, _problem.SolutionLayout, SolutionOf, SharedRange());

    public Curve SolutionCurve(string name) => Curve.OfLine(name, SolutionOf(Frame));

    public Curve[] TruthCurve() =>
        !HasTruth ? [] : [Curve.OfLine("truth", TruthOf(Frame)) with { IsReference = true, Style = 0 }];

    public Figure? StandardDeviation()
    {
        if (!HasErrorBars || IsLine)
        {
            return null;
        }

        Raster raster = ToRaster(_problem.SolutionLayout, DeviationOf);
        int count = outcome.Result.SampleCount;
        string grain = count > 0 ? $" Its {count} samples leave a grain of {Wording.Number(100 / Math.Sqrt(2 * count), 2)}%." : "";
        return raster.ToFigure(
            "Standard deviation",
            $"Of the posterior. The truth should lie within twice this.{grain}",
            (0, raster.Range.High));
    }

    public Figure? Residual() =>
        outcome.Result.Details.ElementAtOrDefault(Frame)?.Residual is not { } residual
            ? null
            : ShowSigned(
                "Residual",
                "The data less the model's, in standard deviations of the noise. A good fit leaves no pattern.",
                _problem.DataLayout,
                residual,
                ResidualLimit);

    /// <summary>A volume shows all its planes at once, and a picture all its channels.</summary>
    public Figure? SetAside()
    {
        const string Title = "Set aside";
        FrameLayout layout = _problem.DataLayout;
        int length = layout.FrameLength * layout.Channels;
        ReadOnlySpan<bool> picture = outcome.Result.SetAside.AsSpan(Frame / layout.Channels * length, length);
        if (!picture.Contains(true))
        {
            return null;
        }

        int[] shape = FrameLayout.Squeeze(layout.FrameShape);
        double[] marks = Marks(picture, layout.Channels, shape.Length > 1 ? shape[^2] : 1, shape[^1]);
        return shape.Length == 1
            ? LineFigure(Title, "1 for the data that did not fit, and were left out.", marks)
            : new Raster(shape[^2..], [marks]).ToFigure(Title, "White marks the data that did not fit, and were left out.", (0, 1));
    }

    public Figure? Error()
    {
        if (!HasTruth)
        {
            return null;
        }

        double[] error = new double[_problem.SolutionLayout.FrameLength];
        TensorPrimitives.Subtract(SolutionOf(Frame).Span, TruthOf(Frame).Span, error);
        double limit = ResidualLimit * TensorPrimitives.Norm(error) / Math.Sqrt(error.Length);
        return ShowSigned("Error", "The solution less the truth.", _problem.SolutionLayout, error, limit);
    }

    private ReadOnlyMemory<double> DeviationOf(int frame) => _problem.SolutionLayout.Extract(outcome.Result.StandardDeviation, frame);

    private (Curve Low, Curve High)? CredibleBand()
    {
        // The normal distribution's 97.5% point.
        const double Width = 1.96;
        Curve Edge(double factor)
        {
            double[] values = new double[_problem.SolutionLayout.FrameLength];
            TensorPrimitives.MultiplyAdd(DeviationOf(Frame).Span, factor, SolutionOf(Frame).Span, values);
            return Curve.OfLine("95% credible", values);
        }

        return !HasErrorBars ? null : (Edge(-Width), Edge(Width));
    }

    /// <summary>A lone datum must show in a reduced picture too, so each mark is widened with the size.</summary>
    private static double[] Marks(ReadOnlySpan<bool> picture, int channels, int rows, int columns)
    {
        const int MarksAcross = 300;
        int reach = rows > 1 ? Math.Max(rows, columns) / MarksAcross : 0;
        double[] marks = new double[rows * columns];
        for (int i = 0; i < picture.Length; i++)
        {
            var (row, column) = Math.DivRem(i / channels % marks.Length, columns);
            for (int near = Math.Max(row - reach, 0); picture[i] && near <= Math.Min(row + reach, rows - 1); near++)
            {
                marks.AsSpan(near * columns, columns)[Math.Max(column - reach, 0)..Math.Min(column + reach + 1, columns)].Fill(1);
            }
        }

        return marks;
    }

    private static Figure ShowSigned(string title, string caption, FrameLayout layout, double[] values, double limit) =>
        FrameLayout.Squeeze(layout.FrameShape) is { Length: > 1 } shape
            ? new Raster(shape, [layout.InShownOrder(values)], isNoise: true).ToSignedFigure(title, caption + Size(shape), limit)
            : LineFigure(title, caption, values);

    private static Figure LineFigure(string title, string caption, ReadOnlyMemory<double> values) =>
        new Chart("index", title.ToLowerInvariant()) { Curves = [Curve.OfLine(title, values)] }.ToFigure(title, caption);

    private static string Size(int[] shape) =>
        shape.Length > 2 ? $" The middle plane of {Shapes.Describe(shape)}." : $" {Shapes.Describe(shape)}.";

    private Figure Show(string title, FrameLayout layout, Func<int, ReadOnlyMemory<double>> frames, (double, double)? range)
    {
        int[] shape = FrameLayout.Squeeze(layout.FrameShape);
        if (shape.Length == 1)
        {
            return LineFigure(title, "", frames(Frame));
        }

        Raster raster = ToRaster(layout, frames);
        return raster.ToFigure(title, Size(shape), range ?? raster.Range);
    }

    private Raster ToRaster(FrameLayout layout, Func<int, ReadOnlyMemory<double>> frames)
    {
        int[] shown = layout.IsColor ? [Frame - 1, Frame, Frame + 1] : [Frame];
        ReadOnlyMemory<double> Plane(int frame) => layout.InShownOrder(frames(frame).Span);
        return new(FrameLayout.Squeeze(layout.FrameShape), shown.Select(Plane));
    }

    /// <summary>One grey scale for the pictures that are meant to be compared.</summary>
    private (double, double)? SharedRange() => IsLine ? null
        : HasTruth ? ToRaster(_problem.SolutionLayout, TruthOf).Range
        : _problem.KeepsUnit && _problem.IntegerDepth == 8 ? (0, byte.MaxValue)
        : ToRaster(_problem.SolutionLayout, SolutionOf).Range;
}
