namespace Pnt.Native;

/// <summary>The library's settings as the fields of C's structs, which are Python's keywords too.</summary>
internal sealed class FieldNames : Vocabulary
{
    public static FieldNames Instance { get; } = new();

    public override string this[Setting setting] => Spelled(setting, '_');

    public override string With(Setting setting, string value) =>
        $"{this[setting]}={(value.Contains(',') ? $"({value})" : $"\"{value}\"")}";

    public override string Switch(Setting setting) => $"{this[setting]}=True";
}
