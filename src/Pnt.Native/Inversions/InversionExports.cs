using static Pnt.Native.Pointers;

namespace Pnt.Native;

/// <summary>The whole course of a solve.</summary>
internal static unsafe class InversionExports
{
    [UnmanagedCallersOnly(EntryPoint = "pnt_inversion_create")]
    public static int Create(nint model, ArrayStruct* data, SettingsStruct* settings, nint* created) => Handles.Create(created, () =>
    {
        SettingsStruct given = Tagged.Read(settings);
        ShapedArray array = To(data).Required(Setting.Data);
        int[]? grid = given.Grid.WholeNumbers(Setting.Grid);
        Problem problem = Problem.Of(Handles.Get<LinearOperator>(model), array, grid, given.IsColumnMajor != 0, FieldNames.Instance);
        List<InversionWarning> warnings = [];
        GridOrder.WarnIfByColumns(problem, FieldNames.Instance, warnings.Add);
        return new HeldInversion(problem, array, given, warnings, ownsModel: false);
    });

    [UnmanagedCallersOnly(EntryPoint = "pnt_inversion_deblur")]
    public static int Deblur(ArrayStruct* image, BlurStruct* blur, SettingsStruct* settings, nint* created) => Handles.Create(created, () =>
    {
        BlurSettings described = Tagged.Read(blur).ToSettings();
        return Pose(To(image), Tagged.Read(settings), (array, workshop) => BlurProblem.Pose(array, described, workshop));
    });

    [UnmanagedCallersOnly(EntryPoint = "pnt_inversion_tomo")]
    public static int Tomo(ArrayStruct* data, ScanStruct* scan, SettingsStruct* settings, nint* created) => Handles.Create(created, () =>
    {
        ScanSettings described = Tagged.Read(scan).ToSettings();
        return Pose(To(data), Tagged.Read(settings), (array, workshop) => ScanProblem.Pose(array, described, workshop));
    });

    [UnmanagedCallersOnly(EntryPoint = "pnt_inversion_bytes")]
    public static int Bytes(nint inversion, long* bytes) =>
        Errors.Catching(() => To(bytes) = Handles.Get<HeldInversion>(inversion).RequiredBytes);

    [UnmanagedCallersOnly(EntryPoint = "pnt_invert")]
    public static int Invert(nint inversion, double* data, nint cancellation, AnswerStruct* answer)
    {
        // A closure would allocate on every solve.
        try
        {
            // A struct that cannot take the answer is refused before the work.
            Tagged.BytesOf(answer);
            Tagged.Write(Handles.Get<HeldInversion>(inversion).Invert(data, Handles.Token(cancellation)), answer);
            return 0;
        }
        catch (Exception failure)
        {
            return Errors.Record(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "pnt_inversion_frame")]
    public static int Frame(nint inversion, int index, FrameStruct* frame)
    {
        try
        {
            Tagged.Write(new(Handles.Get<HeldInversion>(inversion).Frame(index)), frame);
            return 0;
        }
        catch (Exception failure)
        {
            return Errors.Record(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "pnt_inversion_warning")]
    public static int Warning(nint inversion, int index, int* kind, int* frame, nint* message) => Errors.Catching(() =>
    {
        var (warning, text) = Handles.Get<HeldInversion>(inversion).Warning(index);
        Optional(kind, 1).Fill((int)warning.Kind);
        Optional(frame, 1).Fill(warning.Frame ?? -1);
        Optional(message, 1).Fill((nint)text.Pointer);
    });

    /// <summary>An inversion that owns the model which is made for it.</summary>
    private static HeldInversion Pose(ArrayStruct data, SettingsStruct settings, Func<ShapedArray, Workshop, Problem> pose)
    {
        Vocabulary names = FieldNames.Instance;
        if (settings.Grid.Values is not null || settings.IsColumnMajor != 0)
        {
            throw names.Refuse(Setting.Grid, "a grid and its order are for a matrix. A blur or a scan has its own.");
        }

        // The settings' limit is for the inversion, so the model is refused only if the machine cannot hold it.
        var memory = MemoryBudget.ForProcess(long.MaxValue, names);
        List<InversionWarning> warnings = [];
        ShapedArray array = data.Required(Setting.Data);
        Problem problem = pose(array, new(names, Library.Team ?? WorkerTeam.Shared, memory, warnings.Add));
        try
        {
            return new(problem, array, settings, warnings, ownsModel: true);
        }
        catch
        {
            problem.DisposeModels();
            throw;
        }
    }
}
