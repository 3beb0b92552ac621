namespace Pnt.Solver;

/// <summary>What a front end calls the settings, so that each message is worded once. This one has C#'s names.</summary>
internal class Vocabulary
{
    public static Vocabulary CSharp { get; } = new();

    /// <summary>Advice for one who gave a table where a single column was wanted.</summary>
    public virtual string PickColumn => "pass one column";

    public virtual string this[Setting setting] => setting switch
    {
        Setting.Data => "data",
        Setting.Model => "model",
        Setting.NoiseCov => "NoiseCovariance",
        Setting.Rule or Setting.Method or Setting.Truth or Setting.PsfError => $"Solver.{setting}",
        Setting.Mu => "Solver.FixedLambda",
        Setting.Tol => "Solver.Tolerance",
        Setting.MaxIter => "Solver.MaxIterations",
        Setting.Memory => "Solver.MemoryLimit",
        Setting.Outliers => "SetsOutliersAside",
        Setting.Rings => "ModelsRings",
        Setting.Samples => "SampleCount",
        Setting.Residual => "KeepsResidual",
        _ => $"{setting}",
    };

    /// <summary>The setting as it was given, to begin a message.</summary>
    public virtual string Quote(Setting setting) => this[setting];

    /// <summary>How to give a setting a value.</summary>
    public virtual string With(Setting setting, string value) => $"{this[setting]}={value}";

    /// <summary>How to turn a switch on.</summary>
    public virtual string Switch(Setting setting) => this[setting];

    public SettingException Refuse(Setting setting, string reason) => new($"{Quote(setting)}: {reason}");

    public T Blame<T>(Setting setting, Func<T> call) => SettingException.Blame(Quote(setting), call);

    /// <summary>The name of a setting in lower case, with a separator between its words.</summary>
    protected static string Spelled(Setting setting, char separator) => string.Concat(
        $"{setting}".Select((letter, i) => $"{(i > 0 && char.IsUpper(letter) ? separator : "")}{char.ToLowerInvariant(letter)}"));
}
