namespace Pnt.Solver;

/// <summary>Moves data to a coarser <see cref="Level"/>, and an image to a finer one.</summary>
internal static unsafe class Transfers
{
    /// <summary>A coarse datum is the mean of those that it covers, less their offsets, with their mean precision.</summary>
    public static void Coarsen(Level fine, Level coarse, WorkerTeam team) =>
        team.Run(new CoarsenJob(fine, coarse), coarse.Layout.Scan.Views);

    /// <summary>Interpolates linearly along each axis.</summary>
    public static void Refine(Level coarse, Level fine, WorkerTeam team) =>
        team.RunSingles(new RefineJob(coarse, fine), fine.Layout.Scan.Size);

    private readonly struct CoarsenJob(Level fine, Level coarse) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            ScanLayout from = fine.Layout, to = coarse.Layout;
            int view = Array.IndexOf(from.Scan.Degrees, to.Scan.Degrees[chunk], chunk), depth = from.DataDepth;
            int rows = to.Scan.IsCone ? to.Scan.Rows : depth, lastRow = (from.Scan.IsCone ? from.Scan.Rows : depth) - 1;
            int span = from.Scan.IsCone ? 2 : 1;
            for (int detector = 0; detector < to.Scan.Detectors; detector++)
            {
                long source = from.DataIndex(view, 2 * detector), target = to.DataIndex(chunk, detector);
                float* data = fine.Data.Data + source, precisions = fine.Data.Precisions + source;
                float* offsets = fine.Data.Offsets + 2 * detector * depth;
                float* means = coarse.Data.Data + target, weights = coarse.Data.Precisions + target;
                for (int row = 0; row < rows; row++)
                {
                    int a = span * row, b = Math.Min(a + span - 1, lastRow), c = a + depth, d = b + depth;
                    means[row] = (data[a] - offsets[a] + data[b] - offsets[b] + data[c] - offsets[c] + data[d] - offsets[d]) / 4;
                    weights[row] = (precisions[a] + precisions[b] + precisions[c] + precisions[d]) / 4;
                }
            }
        }
    }

    private readonly struct RefineJob(Level coarse, Level fine) : ISinglesJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ISingles<T>
        {
            ScanLayout from = coarse.Layout, to = fine.Layout;
            var (start, end) = to.Scan.Chord(chunk);
            var (row, down) = Locate(chunk);
            int slices = to.Scan.IsCone ? to.Scan.Slices : to.Depth, last = from.Scan.Slices - 1;
            for (int column = start; column < end; column++)
            {
                var (left, across) = Locate(column);
                float* above = coarse.Image.Image + from.ImageIndex(row, left), below = above + from.RowStride;
                float* image = fine.Image.Image + to.ImageIndex(chunk, column), ahead = fine.Image.Ahead + to.ImageIndex(chunk, column);
                int next = from.Depth;
                float At(int k) =>
                    float.Lerp(float.Lerp(above[k], above[k + next], across), float.Lerp(below[k], below[k + next], across), down);
                for (int k = 0; k < slices; k++)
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
            int size = coarse.Layout.Scan.Size;
            double position = (index - (fine.Layout.Scan.Size - 1) / 2.0) / 2 + (size - 1) / 2.0;
            int before = Math.Clamp((int)position, 0, size - 2);
            return (before, (float)(position - before));
        }
    }
}
