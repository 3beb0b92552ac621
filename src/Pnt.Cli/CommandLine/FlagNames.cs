namespace Pnt.Cli;

/// <summary>The library's settings as the command's flags, quoted with the values that they were given.</summary>
internal sealed class FlagNames(Arguments arguments) : Vocabulary
{
    private readonly Dictionary<Setting, string> _quotes = [];

    public override string PickColumn => "pick a column with FILE:COLUMN";

    public override string this[Setting setting] => setting switch
    {
        Setting.Model => "--matrix",
        Setting.Residual => CommonFlags.Report.Name,
        _ => $"--{Spelled(setting, '-')}",
    };

    public override string Quote(Setting setting) =>
        _quotes.GetValueOrDefault(setting) ?? (arguments[this[setting]] is { Length: > 0 } value ? With(setting, value) : this[setting]);

    public override string With(Setting setting, string value) => $"{this[setting]} {value}";

    /// <summary>Says how to quote a setting that came from somewhere other than its flag.</summary>
    public void QuoteAs(Setting setting, string quote) => _quotes[setting] = quote;
}
