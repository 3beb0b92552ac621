using System.Runtime.InteropServices;

namespace Pnt.Solver;

/// <summary>Moves data to a coarser <see cref="Level"/>, and an image to a finer one.</summary>
internal static unsafe class Transfers
{
    /// <summary>A coarse datum is the mean of those that it covers, less their offsets, with their mean precision.</summary>
    public static void Coarsen(Level fine, Level coarse, WorkerTeam team)
    {
        ScanLayout to = coarse.Layout;
        if (coarse.Part.Share is not { IsSplit: true } share)
        {
            team.Run(new CoarsenJob(fine, to, coarse.Data.Data, coarse.Data.Precisions), to.Scan.Views);
            return;
        }

        // The two fine rows of a coarse one may lie on different ranks, so each finds its share of the means.
        Interval[] touched = Array.ConvertAll(fine.Part.Share.Rows, Halved);
        ScanLayout own = ScanLayout.OfPart(to.Scan, slices: default, held: default, touched[share.Ranks.Rank]);
        using AlignedBuffer<float> shares = new(2 * own.DataLength);
        float* means = shares.Pointer, weights = means + own.DataLength;
        team.Run(new CoarsenJob(fine, own, means, weights), to.Scan.Views);
        AddUp(means, coarse.Data.Data);
        AddUp(weights, coarse.Data.Precisions);

        void AddUp(float* parts, float* sums)
        {
            NativeMemory.Clear(sums, (nuint)(sizeof(float) * to.DataLength));
            Strands.OfData(own, parts).Move(touched, Strands.OfData(to, sums), share.Rows, adds: true, share.Ranks, team);
        }
    }

    /// <summary>Interpolates linearly along each axis.</summary>
    public static void Refine(Level coarse, Level fine, WorkerTeam team)
    {
        using FetchedSlices near = new(coarse.Part, coarse.Image.Image, fine.Part.Share.IsSplit ? SlicesNear(coarse, fine) : [], team);
        team.RunSingles(new RefineJob(near.Layout, near.Values, fine), fine.Layout.Scan.Size);
    }

    private static Interval Halved(Interval fine) => fine.IsEmpty ? default : Interval.Between(fine.Start / 2, (fine.End + 1) / 2);

    private static Interval[] SlicesNear(Level coarse, Level fine) =>
        Array.ConvertAll(fine.Part.Share.Held, held => Halved(held).Widened(1, coarse.Layout.Scan.Slices));

    private readonly struct CoarsenJob(Level fine, ScanLayout to, float* allMeans, float* allWeights) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            ScanLayout from = fine.Layout;
            Interval own = from.Rows, rows = to.Rows;
            int view = Array.IndexOf(from.Scan.Degrees, to.Scan.Degrees[chunk], chunk), depth = from.DataDepth;
            int span = from.Scan.IsCone ? 2 : 1, lastRow = (from.Scan.IsCone ? from.Scan.Rows : depth) - 1;
            for (int detector = 0; detector < to.Scan.Detectors; detector++)
            {
                long source = from.DataIndex(view, 2 * detector) - own.Start, target = to.DataIndex(chunk, detector) - rows.Start;
                float* data = fine.Data.Data + source, precisions = fine.Data.Precisions + source;
                float* offsets = fine.Data.Offsets + 2 * detector * depth - own.Start;
                float Data(int i) => own.Contains(i) ? data[i] - offsets[i] + (data[i + depth] - offsets[i + depth]) : 0;
                float Precisions(int i) => own.Contains(i) ? precisions[i] + precisions[i + depth] : 0;
                for (int row = rows.Start; row < rows.End; row++)
                {
                    int upper = span * row, lower = Math.Min(upper + span - 1, lastRow);
                    allMeans[target + row] = (Data(upper) + Data(lower)) / 4;
                    allWeights[target + row] = (Precisions(upper) + Precisions(lower)) / 4;
                }
            }
        }
    }

    private readonly struct RefineJob(ScanLayout from, float* coarse, Level fine) : ISinglesJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ISingles<T>
        {
            ScanLayout to = fine.Layout;
            Interval held = to.Held;
            var (start, end) = to.Scan.Chord(chunk);
            var (row, down) = Locate(chunk);
            int last = from.Scan.Slices - 1;
            for (int column = start; column < end; column++)
            {
                var (left, across) = Locate(column);
                float* above = coarse + from.ImageIndex(row, left) - from.Held.Start, below = above + from.RowStride;
                long target = to.ImageIndex(chunk, column) - held.Start;
                float* image = fine.Image.Image + target, ahead = fine.Image.Ahead + target;
                int next = from.Depth;
                float At(int k) =>
                    float.Lerp(float.Lerp(above[k], above[k + next], across), float.Lerp(below[k], below[k + next], across), down);
                for (int k = held.Start; k < held.End; k++)
                {
                    image[k] = ahead[k] = to.Scan.IsCone
                        ? 0.75f * At(k / 2) + 0.25f * At(Math.Clamp(k / 2 + 2 * (k % 2) - 1, 0, last))
                        : At(k);
                }
            }
        }

        /// <summary>The coarse pixel before a fine one, and how far past it that lies.</summary>
        private (int Index, float Share) Locate(int index)
        {
            int size = from.Scan.Size;
            double position = (index - (fine.Layout.Scan.Size - 1) / 2.0) / 2 + (size - 1) / 2.0;
            int before = Math.Clamp((int)position, 0, size - 2);
            return (before, (float)(position - before));
        }
    }
}
