using System.CommandLine;

namespace Pnt.Cli;

/// <summary>A subcommand. Values reach it as text, so that every refusal of one reads the same way.</summary>
internal sealed record Verb(string Name, string Help, Flag[] Flags, Func<Session, int> Run)
{
    /// <summary>Those of its flags that most people need.</summary>
    public Flag[] MainFlags { get; init; } = [];

    public Command ToCommand(Terminal terminal, Placement placement)
    {
        var command = new Command(Name, Help);
        List<(Flag Flag, Func<ParseResult, string?> Read)> readers = [];
        foreach (Flag flag in Flags)
        {
            string[] aliases = flag.Alias is null ? [] : [flag.Alias];
            if (flag.IsPositional)
            {
                var argument = new Argument<string>(flag.Name)
                {
                    Description = flag.Help,
                    Arity = flag.IsOptional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
                };
                command.Arguments.Add(argument);
                readers.Add((flag, parsed => parsed.GetValue(argument)));
            }
            else if (flag.Value is null)
            {
                var option = new Option<bool>(flag.Name, aliases) { Description = flag.Help, Arity = ArgumentArity.Zero };
                command.Options.Add(option);
                readers.Add((flag, parsed => parsed.GetValue(option) ? "" : null));
            }
            else
            {
                var option = new Option<string>(flag.Name, aliases) { Description = flag.Help, HelpName = flag.Value };
                command.Options.Add(option);
                readers.Add((flag, parsed => parsed.GetValue(option)));
            }
        }

        command.SetAction(parsed =>
        {
            Arguments arguments = new(readers.ToDictionary(reader => reader.Flag.Name, reader => reader.Read(parsed)));
            using var session = new Session(arguments, terminal, placement) { CommandLine = $"pnt {Name} {arguments.Spell(Flags)}" };
            return Run(session);
        });
        return command;
    }
}
