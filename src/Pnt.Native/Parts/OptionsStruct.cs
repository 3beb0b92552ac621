namespace Pnt.Native;

/// <summary>pnt_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct OptionsStruct
{
    public int Rule;
    public int EstimatesNoise;
    public int MaxIterations;
    public int Seed;
    public double Lambda;
    public double Tau;
    public double Tolerance;
    public double LeastNoiseScale;
    public double PsfError;
    public long MemoryLimit;
    public fixed double Reserved[8];

    /// <summary>Zero stands for the default, and so does NULL for the whole.</summary>
    public static SolverOptions Read(OptionsStruct* options)
    {
        OptionsStruct given = options is null ? default : *options;
        SolverOptions defaults = new();
        return new()
        {
            Rule = given.Rule == 0 ? null : (ParameterRule)(given.Rule - 1),
            EstimatesNoise = given.EstimatesNoise != 0,
            MaxIterations = given.MaxIterations == 0 ? defaults.MaxIterations : given.MaxIterations,
            Seed = given.Seed,
            FixedLambda = given.Lambda == 0 ? null : given.Lambda,
            Tau = given.Tau == 0 ? null : given.Tau,
            Tolerance = given.Tolerance == 0 ? defaults.Tolerance : given.Tolerance,
            LeastNoiseScale = given.LeastNoiseScale,
            PsfError = given.PsfError,
            MemoryLimit = given.MemoryLimit == 0 ? null : given.MemoryLimit,
            Team = Library.Team,
        };
    }
}
