namespace Pnt.Cli;

/// <summary>An option, or a positional argument if its name has no dashes.</summary>
/// <param name="Name">As it is typed.</param>
/// <param name="Value">What help calls its value; null for a switch.</param>
/// <param name="Help">Its line of help.</param>
/// <param name="Alias">Another name.</param>
internal sealed record Flag(string Name, string? Value, string Help, string? Alias = null)
{
    /// <summary>Whether a positional argument may be left out.</summary>
    public bool IsOptional { get; init; }

    public bool IsPositional => Name[0] != '-';

    public override string ToString() => Name;
}
