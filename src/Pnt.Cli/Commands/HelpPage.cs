namespace Pnt.Cli;

/// <summary>A command's help, with the few flags that most people need first.</summary>
internal static class HelpPage
{
    private const int Width = 110, Indent = 28;

    public static bool IsAskedFor(IEnumerable<string> args) => args.Intersect(["--help", "-h", "-?"]).Any();

    public static void Write(Verb verb, TextWriter writer)
    {
        Flag[] arguments = Array.FindAll(verb.Flags, flag => flag.IsPositional);
        string usage = string.Concat(arguments.Select(flag => flag.IsOptional ? $" [{flag}]" : $" {flag}"));
        writer.WriteLine($"{verb.Help}\n\nUsage: pnt {verb.Name}{usage}{(verb.Flags.Length > arguments.Length ? " [options]" : "")}");
        WriteSection(writer, "Arguments", arguments);
        WriteSection(writer, "Main options", verb.MainFlags);
        Flag[] others = [.. verb.Flags.Except([.. arguments, .. verb.MainFlags])];
        WriteSection(writer, verb.MainFlags.Length > 0 ? "More options" : "Options", others);
    }

    private static void WriteSection(TextWriter writer, string title, Flag[] flags)
    {
        if (flags.Length > 0)
        {
            writer.WriteLine($"\n{title}:");
        }

        foreach (Flag flag in flags)
        {
            string line = $"  {(flag.Alias is null ? "" : $"{flag.Alias}, ")}{flag}{(flag.Value is null ? "" : $" <{flag.Value}>")} ";
            foreach (string word in flag.Help.Split(' '))
            {
                if (line.Length + word.Length >= Width)
                {
                    writer.WriteLine(line);
                    line = "";
                }

                line = $"{line.PadRight(Indent - 1)} {word}";
            }

            writer.WriteLine(line);
        }
    }
}
