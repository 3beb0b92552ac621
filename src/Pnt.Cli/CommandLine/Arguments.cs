namespace Pnt.Cli;

/// <summary>The values on a command line. Each getter returns null for a flag that was not given, and refuses a bad value.</summary>
internal sealed class Arguments(Dictionary<string, string?> values)
{
    public string? this[Flag flag] => this[flag.Name];

    public string? this[string name] => values.GetValueOrDefault(name);

    /// <summary>A decimal comma counts, so that it is refused as a number and not sought as a file.</summary>
    public static bool LooksLikeNumber(string text) => Decimals.Parse(text.Replace(',', '.')) is not null;

    public bool Has(Flag flag) => this[flag] is not null;

    public string Required(Flag flag) => this[flag] ?? throw new UsageException($"{flag} {flag.Value} is required. {flag.Help}");

    /// <summary>Everything that was given, as it could be typed.</summary>
    public string Spell(IEnumerable<Flag> flags) => string.Join(' ', flags.Where(Has).Select(flag =>
    {
        string value = this[flag]!.Any(char.IsWhiteSpace) ? $"\"{this[flag]}\"" : this[flag]!;
        return flag.IsPositional ? value : flag.Value is null ? $"{flag}" : $"{flag} {value}";
    }));

    /// <summary>The flag with its value, to begin a message.</summary>
    public string Quote(Flag flag) => flag.IsPositional ? this[flag]! : $"{flag} {this[flag]}";

    public UsageException Refuse(Flag flag, string problem) => new($"{Quote(flag)}: {problem}");

    public double? Number(Flag flag, Func<double, bool> isValid, string expected) => this[flag] is not { } text ? null
        : Decimals.Parse(text) is { } value && double.IsFinite(value) && isValid(value) ? value
        : throw Refuse(flag, $"expected {expected}.");

    public double? Positive(Flag flag) => Number(flag, value => value > 0, "a positive number, such as 0.5 or 2e-3");

    /// <summary>A positive number, or a percentage.</summary>
    public double? Share(Flag flag) =>
        this[flag] is [.. var number, '%'] && Decimals.Parse(number.Trim()) is > 0 and < 1e300 and double percent
        ? percent / 100
        : Number(flag, value => value > 0, "a positive number, such as 0.01 or 1%");

    public int? Integer(Flag flag, int least, int most = int.MaxValue) => (int?)Number(
        flag,
        value => double.IsInteger(value) && value >= least && value <= most,
        most == int.MaxValue ? $"a whole number from {least} up" : $"a whole number from {least} to {most}");

    /// <summary>Numbers with commas or an x between them.</summary>
    public double[]? List(Flag flag, Func<double, bool> isValid, string expected) =>
        this[flag]
            ?.Split(',', 'x', 'X', '×')
            .Select(part =>
                Decimals.Parse(part) is { } value && double.IsFinite(value) && isValid(value)
                    ? value
                    : throw Refuse(flag, $"expected {expected}."))
            .ToArray();

    public int[]? Integers(Flag flag, int least, string expected) =>
        List(flag, value => double.IsInteger(value) && value >= least && value <= int.MaxValue, expected)
            ?.Select(value => (int)value)
            .ToArray();

    public T? Choice<T>(Flag flag, params (string Name, T Value)[] choices)
        where T : struct
    {
        if (this[flag] is not { } text)
        {
            return null;
        }

        int index = Array.FindIndex(choices, choice => choice.Name.Equals(text, StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? choices[index].Value : throw Refuse(flag, $"expected one of {string.Join(", ", choices.Select(c => c.Name))}.");
    }

    /// <summary>One of an enum's members, by its name in lower case.</summary>
    public T? Choice<T>(Flag flag)
        where T : struct, Enum => Choice(flag, [.. Enum.GetValues<T>().Select(value => ($"{value}".ToLowerInvariant(), value))]);

    /// <summary>An amount of memory such as 512M or 4G, in powers of 1024.</summary>
    public long? Bytes(Flag flag)
    {
        if (this[flag]?.ToUpperInvariant().TrimEnd('B').TrimEnd('I') is not { } text)
        {
            return null;
        }

        int power = text.Length == 0 ? 0 : "KMGT".IndexOf(text[^1], StringComparison.Ordinal) + 1;
        return Decimals.Parse(power > 0 ? text[..^1] : text) * Math.Pow(1024, power) is >= 1 and < 1e18 and double bytes
            ? (long)bytes
            : throw Refuse(flag, "expected an amount of memory, such as 512M or 4G.");
    }
}
