namespace Pnt.Native;

/// <summary>pnt_settings.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct SettingsStruct
{
    public uint StructSize;
    public int IsRepeated;
    public ArrayStruct NoiseStd;
    public ArrayStruct NoiseCov;
    public double NoiseLevel;
    public ArrayStruct Mask;
    public byte* Prior;
    public ArrayStruct PriorMatrix;
    public ArrayStruct PriorMean;
    public ArrayStruct Spacing;
    public ArrayStruct Grid;
    public int IsColumnMajor;
    public int FitsPriorMean;
    public double* PsfError;
    public int Method;
    public int Rule;
    public double Mu;
    public double Tau;
    public double Lambda0;
    public double Tol;
    public int MaxIter;
    public int K0;
    public int Seed;
    public int Std;
    public int Samples;
    public int KeepsSamples;
    public int Residual;
    public int Preconditioner;
    public ArrayStruct Truth;
    public long Memory;
    public delegate* unmanaged[Cdecl]<void*, ProgressStruct*, int> Observer;
    public void* Context;
    public int Outliers;
    public int Rings;
    public byte* Noise;
    public double* Bounds;
    public ArrayStruct Background;
    public ArrayStruct BadPixels;
    public nint Communicator;

    private enum Switch
    {
        On,
        Off,
    }

    private readonly long? MemoryLimit => Memory switch
    {
        0 => null,
        > 0 => Memory,
        _ => throw new SettingException($"memory is {Memory}, but must be a positive number of bytes."),
    };

    public InversionOptions ToOptions(Problem problem, WorkerTeam? team, Action<InversionWarning> listener)
    {
        Vocabulary names = FieldNames.Instance;
        string? prior = Utf8Text.Read(Prior);
        ShapedArray? matrix = PriorMatrix.Borrow(Setting.Prior);
        if (prior is not null && matrix is not null)
        {
            throw new SettingException("prior and prior_matrix cannot be used together. Give one of them.");
        }

        InversionOptions defaults = new();
        InversionOptions options = new()
        {
            NoiseLevel = Field.Positive(NoiseLevel, "noise_level"),
            Prior = prior is null ? null : names.Blame(Setting.Prior, () => Solver.Prior.Parse(prior)),
            Noise = Utf8Text.Read(Noise) is { } law ? names.Blame(Setting.Noise, () => NoiseLaw.Parse(law)) : null,
            SetsOutliersAside = Field.ChoiceOrDefault<Switch>(Outliers, "outliers") is { } outliers ? outliers == Switch.On : null,
            ModelsRings = Field.ChoiceOrDefault<Switch>(Rings, "rings") is { } rings ? rings == Switch.On : null,
            Bounds = Bounds is null ? null : (Bounds[0], Bounds[1]),
            FitsPriorMean = FitsPriorMean != 0,
            Spacing = Spacing.Borrow(Setting.Spacing)?.Values.ToArray(),
            FindsErrorBars = Std != 0,
            SampleCount = Field.Count(Samples, "samples") ?? defaults.SampleCount,
            KeepsSamples = KeepsSamples != 0,
            KeepsResidual = Residual != 0,
            Solver = ToSolverOptions(team),
            Communicator = Communicator == 0 ? null : Handles.Get<Communicator>(Communicator, "communicator"),
            Names = names,
        };
        KnownArrays arrays = new()
        {
            NoiseStd = NoiseStd.Borrow(Setting.NoiseStd),
            NoiseCovariance = NoiseCov.Borrow(Setting.NoiseCov),
            Mask = Mask.Borrow(Setting.Mask),
            BadPixels = BadPixels.Borrow(Setting.BadPixels),
            Background = Background.Borrow(Setting.Background),
            PriorMatrix = matrix is null ? null : (matrix, "matrix"),
            PriorMean = PriorMean.Borrow(Setting.PriorMean),
            Truth = Truth.Borrow(Setting.Truth),
        };
        return problem.Complete(options, arrays, listener);
    }

    private readonly SolverOptions ToSolverOptions(WorkerTeam? team)
    {
        SolverOptions defaults = new();
        return new()
        {
            Method = Field.Choice<SolverMethod>(Method, "method"),
            Preconditioning = Field.Choice<Preconditioning>(Preconditioner, "preconditioner"),
            Rule = Field.ChoiceOrDefault<ParameterRule>(Rule, "rule"),
            FixedLambda = 1 / Field.Positive(Mu, "mu"),
            PsfError = Field.Optional(PsfError),
            Seed = Seed,
            Tau = Field.Positive(Tau, "tau"),
            InitialLambda = Field.Positive(Lambda0, "lambda0") ?? defaults.InitialLambda,
            Tolerance = Field.Positive(Tol, "tol") ?? defaults.Tolerance,
            MaxIterations = Field.Count(MaxIter, "max_iter") ?? defaults.MaxIterations,
            FirstStep = Field.Count(K0, "k0") ?? defaults.FirstStep,
            MemoryLimit = MemoryLimit,
            Team = team,
        };
    }
}
