namespace Pnt.Native;

/// <summary>Reads the fields of a struct, in which zero means the default.</summary>
internal static unsafe class Field
{
    public static double? Positive(double value, string name) => value switch
    {
        0 => null,
        > 0 and < double.PositiveInfinity => value,
        _ => throw new SettingException($"{name} is {value}, but must be a positive number."),
    };

    public static int? Count(int value, string name) =>
        value >= 0 ? (value == 0 ? null : value) : throw new SettingException($"{name} is {value}, but must be a positive integer.");

    public static double? Optional(double* value) => value is null ? null : *value;

    /// <summary>The member of an enum that is numbered as C's constants are.</summary>
    public static T Choice<T>(int value, string name)
        where T : struct, Enum => Enum.GetValues<T>() is var all && value >= 0 && value < all.Length
            ? all[value]
            : throw new SettingException($"{name} is none of the constants that pnt.h has for it.");

    /// <summary>The same where C keeps 0 for the default, so that its constants are one more.</summary>
    public static T? ChoiceOrDefault<T>(int value, string name)
        where T : struct, Enum => value == 0 ? null : Choice<T>(value - 1, name);
}
