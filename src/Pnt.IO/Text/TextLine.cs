namespace Pnt.IO;

/// <summary>A line of a text file, or a piece of a long one.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Text">Without its end.</param>
/// <param name="IsRest">Whether a piece came before it.</param>
/// <param name="Continues">Whether one follows.</param>
internal readonly record struct TextLine(int Number, string Text, bool IsRest, bool Continues);
