using System.Globalization;

namespace Pnt.Solver;

/// <summary>How the size of the noise depends on the signal: not at all, or as it does for counted photons.</summary>
public sealed record NoiseLaw
{
    // Estimates are rounded, so that what is printed is what was used.
    private const int Digits = 3, OffsetDigits = 5;

    private static readonly (string Kind, string[] Names)[] Kinds = [("gaussian", []), ("poisson", ["gain", "offset", "read"])];

    private NoiseLaw()
    {
    }

    /// <summary>Noise that does not depend on the signal.</summary>
    public static NoiseLaw Gaussian { get; } = new();

    /// <summary>The data's units for each count, or null if that is not known or the noise is Gaussian.</summary>
    public double? Gain { get; private init; }

    /// <summary>The data's level for no counts. It stays in the solution.</summary>
    public double? Offset { get; private init; }

    /// <summary>The standard deviation of the noise at that level, in the data's unit.</summary>
    public double? Read { get; private init; }

    internal bool IsPoisson { get; private init; }

    internal bool IsComplete => !IsPoisson || (Gain, Offset, Read) is (not null, not null, not null);

    /// <summary>Data = offset + gain × counts + read noise. What is left out is estimated.</summary>
    /// <param name="gain">The data's units for each count.</param>
    /// <param name="offset">The data's level for no counts.</param>
    /// <param name="read">The standard deviation of the read noise.</param>
    public static NoiseLaw Poisson(double? gain = null, double? offset = null, double? read = null)
    {
        Guard.Positive(gain ?? 1, nameof(gain));
        Guard.Positive(read is null or 0 ? 1 : read.Value, nameof(read));
        return double.IsFinite(offset ?? 0)
            ? new() { IsPoisson = true, Gain = gain, Offset = offset, Read = read }
            : throw new ArgumentOutOfRangeException(nameof(offset), "The offset must be a finite number.");
    }

    /// <summary>A law as the command's <c>--noise</c> takes it.</summary>
    /// <param name="text">Such as <c>gaussian</c>, <c>poisson</c> or <c>poisson:gain=2,offset=100,read=3</c>.</param>
    /// <exception cref="ArgumentException">The text names no law.</exception>
    public static NoiseLaw Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        Spec spec = Spec.Parse(text, Kinds);
        return spec.Kind == "gaussian" ? Gaussian : Poisson(spec["gain"], spec["offset"], spec["read"]);
    }

    /// <summary>The law as <see cref="Parse"/> takes it.</summary>
    public override string ToString()
    {
        (string Name, double? Value)[] parts = [("gain", Gain), ("offset", Offset), ("read", Read)];
        string known = string.Join(',', parts.Where(part => part.Value is not null)
            .Select(part => $"{part.Name}={part.Value!.Value.ToString(CultureInfo.InvariantCulture).ToLowerInvariant()}"));
        return !IsPoisson ? "gaussian" : known == "" ? "poisson" : $"poisson:{known}";
    }

    /// <summary>
    /// The variance at a level of the data. It is never below that of a small share of a count, or a weight would be infinite.
    /// </summary>
    internal double VarianceAt(double level)
    {
        const double FewestCounts = 0.03;
        double gain = Gain!.Value;
        return gain * Math.Max(level - Offset!.Value, 0) + Math.Max(Read!.Value * Read.Value, FewestCounts * gain * gain);
    }

    /// <summary>Fills what is missing from a guess whose deviations are all wrong by a factor.</summary>
    internal NoiseLaw Rescaled(NoiseLaw guess, double factor) => Poisson(
        Decimals.Rounded(guess.Gain!.Value * factor * factor, Digits),
        guess.Offset,
        Read ?? Decimals.Rounded(guess.Read!.Value * factor, Digits));

    /// <summary>Fills what is missing from the line variance = intercept + slope × level, which passes through a typical point.</summary>
    internal NoiseLaw Completed(double slope, (double Level, double Variance) typical)
    {
        double gain = Gain ?? Decimals.Rounded(slope > 0 && (Offset is null || Read is null) ? slope : GainAt(typical), Digits);

        // The data show only this, which is read² − gain × offset. So if neither is given, one of the two is taken as 0.
        double intercept = typical.Variance - gain * typical.Level;
        if (Offset is null && (Read is not null || intercept < 0))
        {
            double read = Read ?? 0;
            return Poisson(gain, Decimals.Rounded((read * read - intercept) / gain, OffsetDigits), read);
        }

        double offset = Offset ?? 0;
        return Poisson(gain, offset, Read ?? Decimals.Rounded(Math.Sqrt(Math.Max(intercept + gain * offset, 0)), Digits));
    }

    /// <summary>The gain that one point alone suggests, or 1 if it suggests none.</summary>
    private double GainAt((double Level, double Variance) typical)
    {
        const double LeastShare = 0.1;
        double ofCounts = Math.Max(typical.Variance - Math.Pow(Read ?? 0, 2), LeastShare * typical.Variance);
        double gain = ofCounts / Math.Abs(typical.Level - (Offset ?? 0));
        return double.IsFinite(gain) && gain > 0 ? gain : 1;
    }
}
