namespace Pnt.Cli;

/// <summary>A captioned picture. Its markup is made from a prefix that keeps its element ids apart from the other figures'.</summary>
internal sealed record Figure(string Title, string Caption, Func<string, string> Markup);
