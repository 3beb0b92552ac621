using System.Text.Json;
using System.Text.Json.Serialization;

namespace Pnt.Perf;

/// <summary>The figures of one run, as they are stored.</summary>
internal sealed record Run(string Cpu, int VectorBits, int Threads, bool IsNative, Figure[] Figures)
{
    public static Run Load(string path) =>
        JsonSerializer.Deserialize(File.ReadAllText(path), RunJson.Default.Run) ?? throw new JsonException($"{path} holds no run.");

    public void Save(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllText(path + ".tmp", JsonSerializer.Serialize(this, RunJson.Default.Run) + "\n");
        File.Move(path + ".tmp", path, overwrite: true);
    }
}

[JsonSourceGenerationOptions(
    WriteIndented = true,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(Run))]
internal sealed partial class RunJson : JsonSerializerContext;
