using System.Buffers;

namespace Pnt.Solver;

/// <summary>
/// An image or some views of a cone, seen as strands along the axis: the columns of voxels, or those of the detector. A rank holds a
/// stretch of each strand, from a first index on.
/// </summary>
internal readonly unsafe struct Strands(float* values, int lines, long lineStride, int perLine, int depth, int first)
{
    // Lines go in batches of about this many values.
    private const int BatchLength = 1 << 18;

    private int PerLine => perLine;

    private int Depth => depth;

    public static Strands OfImage(ScanLayout layout, float* image) =>
        new(image, layout.Scan.Size, layout.RowStride, layout.Scan.Size, layout.Depth, layout.Held.Start);

    public static Strands OfData(ScanLayout layout, float* data) =>
        new(data, layout.Scan.Views, layout.ViewStride, layout.Scan.Detectors, layout.DataDepth, layout.Rows.Start);

    /// <summary>
    /// Copies or adds to each rank's target what it wants of the stretches that the ranks have here. Only ranks whose stretches overlap
    /// exchange anything. The target may be these strands themselves.
    /// </summary>
    public void Move(Interval[] had, Strands target, Interval[] wanted, bool adds, Communicator ranks, WorkerTeam team)
    {
        int rank = ranks.Rank, longest = 1;
        if (At(0, 0) != target.At(0, 0))
        {
            team.Run(new CopyJob(this, target, 0, had[rank].Within(wanted[rank]), adds), lines);
        }

        foreach (Interval stretch in had)
        {
            longest = Math.Max(longest, stretch.Count);
        }

        int batch = Math.Clamp(BatchLength / perLine / longest, 1, lines), room = batch * perLine * longest;
        float[] buffers = ArrayPool<float>.Shared.Rent(2 * room);
        for (int distance = 1; distance < ranks.Count; distance++)
        {
            int destination = (rank + distance) % ranks.Count, source = (rank + ranks.Count - distance) % ranks.Count;
            Interval sent = had[rank].Within(wanted[destination]), received = had[source].Within(wanted[rank]);
            for (int line = 0; line < lines && sent.Count + received.Count > 0; line += batch)
            {
                int count = Math.Min(batch, lines - line);
                fixed (float* outgoing = buffers)
                {
                    float* incoming = outgoing + room;
                    team.Run(new CopyJob(this, Packed(outgoing, line, sent), line, sent, adds: false), count);
                    ranks.Trade<float>(
                        destination, new(outgoing, count * perLine * sent.Count), source, new(incoming, count * perLine * received.Count));
                    team.Run(new CopyJob(Packed(incoming, line, received), target, line, received, adds), count);
                }
            }
        }

        ArrayPool<float>.Shared.Return(buffers);
    }

    private float* At(int line, int index) => values + line * lineStride + (index - first);

    /// <summary>A buffer that has a stretch of each strand with no gaps, from one line on.</summary>
    private Strands Packed(float* buffer, int line, Interval stretch) =>
        new(buffer - (long)line * perLine * stretch.Count, lines, perLine * stretch.Count, perLine, stretch.Count, stretch.Start);

    private readonly struct CopyJob(Strands from, Strands to, int firstLine, Interval stretch, bool adds) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            float* source = from.At(firstLine + chunk, stretch.Start), target = to.At(firstLine + chunk, stretch.Start);
            for (int strand = 0; strand < from.PerLine; strand++, source += from.Depth, target += to.Depth)
            {
                Span<float> values = new(source, stretch.Count), targets = new(target, stretch.Count);
                if (adds)
                {
                    for (int k = 0; k < values.Length; k++)
                    {
                        targets[k] += values[k];
                    }
                }
                else
                {
                    values.CopyTo(targets);
                }
            }
        }
    }
}
