using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pnt.Cli;

internal static class InfoCommand
{
    public static readonly Verb Verb = new(
        "info",
        "Show the version, the vector width, the threads and the limits.",
        [CommonFlags.Threads, CommonFlags.Memory, CommonFlags.Json],
        Run);

    private static int Run(Session session)
    {
        string version = typeof(InfoCommand).Assembly.GetName().Version!.ToString(3);
        bool isNative =
            !RuntimeFeature.IsDynamicCodeCompiled && string.IsNullOrEmpty(AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES") as string);
        if (session.PrintsJson)
        {
            JsonOutput.Print(session.Screen, json =>
            {
                json.WriteString("version", version);
                json.WriteBoolean("native", isNative);
                json.WriteNumber("vector_bits", Simd.VectorBits);
                json.WriteNumber("threads", session.Team.ThreadCount);
                json.WriteNumber("memory_limit", session.Memory.Limit);
                json.WriteNumber("max_size", LinearOperator.MaxSize);
                json.WriteNumber("max_array_values", Array.MaxLength);
            });
        }
        else
        {
            session.Screen.Out.WriteLine($"""
                pnt {version}, {(isNative ? "native executable" : "on the .NET runtime")}, {RuntimeInformation.RuntimeIdentifier}
                vectors   {Simd.VectorBits} bits
                threads   {session.Team.ThreadCount} on {Environment.ProcessorCount} cores
                memory    up to {Wording.Bytes(session.Memory.Limit)}
                problems  up to {LinearOperator.MaxSize:N0} data and as many unknowns
                files     up to {Array.MaxLength:N0} values in an array
                """);
        }

        return ExitCode.Success;
    }
}
