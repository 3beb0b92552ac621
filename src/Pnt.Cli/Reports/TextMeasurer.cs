using OxyPlot;

namespace Pnt.Cli;

/// <summary>Sizes text generously for any sans-serif font. OxyPlot's own measure is too narrow, and clips the legends.</summary>
internal sealed class TextMeasurer : PdfRenderContext
{
    private const double EmsPerCharacter = 0.58;

    public TextMeasurer()
        : base(1, 1, OxyColors.White)
    {
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(EmsPerCharacter * fontSize * (text?.Length ?? 0), 1.15 * fontSize);
}
