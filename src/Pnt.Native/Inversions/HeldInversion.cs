namespace Pnt.Native;

/// <summary>An inversion with its problem, and the latest result, which C points into.</summary>
internal sealed unsafe class HeldInversion : IDisposable
{
    private readonly Problem _problem;
    private readonly ShapedArray _given;
    private readonly bool _ownsModel;
    private readonly Inversion _inversion;
    private readonly Action<InversionProgress>? _observer;
    private readonly List<InversionWarning> _inputWarnings;
    private readonly List<Utf8Text> _messages = [];
    private readonly int[] _dataShape;
    private readonly Utf8Text? _psf;
    private HeldResult? _held;
    private bool _hasAnswer;

    /// <summary>The list goes on receiving the problem's warnings, when later data are converted.</summary>
    public HeldInversion(Problem problem, ShapedArray given, SettingsStruct settings, List<InversionWarning> inputWarnings, bool ownsModel)
    {
        _problem = problem;
        _given = given;
        _ownsModel = ownsModel;
        _inputWarnings = inputWarnings;
        _dataShape = problem.DataLayout.Shape;
        _psf = problem.LearnedPsf is { } psf ? new(psf) : null;
        _inversion = new(problem.Model, settings.ToOptions(problem, Library.Team, inputWarnings.Add), settings.IsRepeated != 0);
        _observer = settings.Observer is null ? null : progress => Notify(settings, progress);
    }

    public long RequiredBytes => _inversion.RequiredBytes(_problem.Data.Length);

    private InversionResult Latest =>
        _hasAnswer ? _held!.Result : throw new InvalidOperationException("There is no answer until pnt_invert has returned one.");

    /// <summary>Solves the problem's own data, or later data of the same shape.</summary>
    public AnswerStruct Invert(double* later, CancellationToken cancellationToken)
    {
        _hasAnswer = false;
        _messages.Clear();
        ReadOnlySpan<double> data = later is null ? _problem.Data.Span : Convert(later);
        InversionResult result = _inversion.Solve(data, _held?.Result, _observer, cancellationToken);
        _held ??= new(result);
        _hasAnswer = true;
        return _held.Describe(_dataShape) with
        {
            WarningCount = _inputWarnings.Count + result.Warnings.Count,
            Center = _problem.Center?.Index ?? double.NaN,
            Psf = _psf is null ? null : _psf.Pointer,
        };
    }

    public FrameResult Frame(int index) => Latest.Frames[Checked(index, Latest.Frames.Count)];

    /// <summary>Those about the input come first. The text lasts until the next solve.</summary>
    public (InversionWarning Warning, Utf8Text Text) Warning(int index)
    {
        int inputs = _inputWarnings.Count;
        bool isOfInput = Checked(index, inputs + Latest.Warnings.Count) < inputs;
        InversionWarning warning = isOfInput ? _inputWarnings[index] : Latest.Warnings[index - inputs];
        _messages.Add(new(warning.Message));
        return (warning, _messages[^1]);
    }

    public void Dispose()
    {
        _inversion.Dispose();
        _held?.Dispose();
        if (_ownsModel)
        {
            _problem.DisposeModels();
        }
    }

    private static int Checked(int index, int count) =>
        index >= 0 && index < count ? index : throw new ArgumentException($"The index is {index}, but there are {count}.");

    private static void Notify(SettingsStruct settings, InversionProgress progress)
    {
        ProgressStruct report = new(progress);
        if (settings.Observer(settings.Context, &report) is not 0 and int code)
        {
            throw new CallbackException("observer", code);
        }
    }

    private ReadOnlySpan<double> Convert(double* later)
    {
        if (_problem.Convert is not { } convert)
        {
            return Pointers.Span(later, _given.Values.Length);
        }

        // That warning is about the earlier counts.
        _inputWarnings.RemoveAll(static warning => warning.Kind == WarningKind.CountsBelowDark);
        return convert(_given with { Values = Pointers.Borrow(later, _given.Values.Length) }).Span;
    }
}
