using System.Buffers.Binary;

namespace Pnt.Solver;

/// <summary>
/// One round of the patch prior, as training/patches.py fitted it to the CC0 photographs of gianni-rosato/gb82-image-set.
/// </summary>
/// <param name="Network">It shrinks the patches.</param>
/// <param name="Offset">The Gaussian step's deviation is the noise × exp(offset) × (contrast / noise) to the power.</param>
/// <param name="Power">See the offset.</param>
/// <param name="Before">The share by which the step's centre overshoots the shrunk picture.</param>
/// <param name="After">The share by which its result is overshot in turn.</param>
internal sealed record PatchModel(GainNetwork Network, double Offset, double Power, double Before, double After)
{
    private const int StepValues = 4;

    public static PatchModel[] Rounds { get; } = Read();

    private static PatchModel[] Read()
    {
        using Stream stream = typeof(PatchModel).Assembly.GetManifestResourceStream("patches.f32")!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        float[] values = new float[bytes.Length / sizeof(float)];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = BinaryPrimitives.ReadSingleLittleEndian(bytes.AsSpan(i * sizeof(float)));
        }

        var rounds = new PatchModel[values.Length / (StepValues + GainNetwork.ValueCount)];
        for (int round = 0; round < rounds.Length; round++)
        {
            ReadOnlySpan<float> own = values.AsSpan(round * (StepValues + GainNetwork.ValueCount), StepValues + GainNetwork.ValueCount);
            rounds[round] = new(new(own[StepValues..]), own[0], own[1], own[2], own[3]);
        }

        return rounds;
    }
}
