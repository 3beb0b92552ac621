namespace Pnt.Cli;

/// <summary>Catches mistyped commands and flags, which the parser would otherwise take for file names.</summary>
internal static class Spelling
{
    public static void Check(string[] args, Verb[] verbs)
    {
        if (args.Length == 0 || args[0].StartsWith('-') || args[0].StartsWith('['))
        {
            return;
        }

        Verb verb = Array.Find(verbs, v => v.Name == args[0]) ??
            throw new UsageException(
                $"there is no command '{args[0]}'. {Typos.Suggest(args[0], verbs.Select(v => v.Name))}See 'pnt --help'.");
        string[] known = ["--help", .. verb.Flags.SelectMany(flag => new[] { flag.Name, flag.Alias }).OfType<string>()];
        for (int i = 1; i < args.Length && args[i] != "--"; i++)
        {
            string name = args[i].Split('=')[0];
            if (IsLikeFlag(name) && !known.Contains(name) && name is not ("-h" or "-?"))
            {
                throw new UsageException($"{verb.Name} has no option {name}. {Typos.Suggest(name, known)}See 'pnt {verb.Name} --help'.");
            }

            bool takesValue = Array.Exists(verb.Flags, flag => flag.Value is not null && (flag.Name == args[i] || flag.Alias == args[i]));
            if (takesValue && (++i == args.Length || args[i].Length == 0 || args[i].StartsWith("--", StringComparison.Ordinal)))
            {
                throw new UsageException($"{name} needs a value after it. See 'pnt {verb.Name} --help'.");
            }
        }
    }

    private static bool IsLikeFlag(string word) => word is ['-', not ((>= '0' and <= '9') or '.'), ..];
}
