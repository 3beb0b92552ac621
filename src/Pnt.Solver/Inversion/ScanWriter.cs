namespace Pnt.Solver;

/// <summary>Puts the images and the residuals of a reconstruction's frames in their places in a result.</summary>
internal sealed unsafe class ScanWriter(Plan plan, ScanLoader loader)
{
    private Scan Scan => plan.Scan!.Scan;

    private ConeShare Share => plan.Scan!.Share;

    /// <summary>Copies the user's part of an image to some frames. Whatever lies outside its disc is 0, or the nearest bound.</summary>
    public void Write(IReconstruction solved, int count, (double Low, double High) bounds, Span<double> frames)
    {
        Require.Length(frames, (long)count * plan.Model.Columns);
        using FetchedSlices image = new(solved.Part, solved.Image, Share.IsSplit ? HeldOn(solved.Layout.Scan) : [], plan.Team);
        fixed (double* target = frames)
        {
            plan.Team.Run(new ImageJob(this, image.Layout, image.Values, count, bounds, target), Scan.Size);
        }
    }

    /// <summary>
    /// Returns a frame's misfit, and how its residual's neighbours correlate. The reconstruction's work holds A x. Any residual and marks
    /// are those of the frame alone.
    /// </summary>
    public (double Misfit, double Correlation) Compare(IReconstruction solved, int lane, Span<double> residual, Span<bool> setAside)
    {
        ScanLayout layout = solved.Layout;
        DataSteps steps = solved.Data;
        int first = plan.Scan!.FirstDetector(layout.Scan), depth = layout.DataDepth;
        double whitening = loader.Frames[lane].Whitening, misfit = 0, products = 0;
        for (int view = 0; view < Scan.Views; view++)
        {
            for (int row = 0; row < Math.Max(Share.OwnRows.Count, 1); row++)
            {
                long start = layout.DataIndex(view, first) + lane + row;
                float* data = steps.Data + start, predicted = steps.Work + start, precisions = steps.Precisions + start;
                float* offsets = steps.Offsets + layout.DataIndex(0, first) + lane + row;
                double last = 0;
                for (int j = 0, i = 0, index = loader.Rows.StartOf(view, Share.OwnRows.Start + row); j < Scan.Detectors; j++, i += depth)
                {
                    double miss = whitening * MathF.Sqrt(precisions[i]) * (data[i] - predicted[i] - offsets[i]);
                    misfit += miss * miss;
                    products += miss * last;
                    last = miss;
                    if (!residual.IsEmpty)
                    {
                        residual[index + j] = miss;
                    }

                    if (!setAside.IsEmpty)
                    {
                        setAside[index + j] = float.IsNegative(precisions[i]);
                    }
                }
            }
        }

        misfit = Share.Ranks.Total(misfit);
        products = Share.Ranks.Total(products);
        return (misfit, misfit > 0 ? products / misfit : 0);
    }

    /// <summary>A grid's slices above the user's first.</summary>
    private int Above(Scan grid) => (int)Math.Round(grid.CentreSlice - Scan.CentreSlice);

    private Interval[] HeldOn(Scan grid) => Array.ConvertAll(Share.Held, held => held with { Start = held.Start + Above(grid) });

    private void WriteRow(ScanLayout layout, float* image, int count, (double Low, double High) bounds, double* target, int row)
    {
        int size = Scan.Size, margin = (layout.Scan.Size - size) / 2;
        int above = Above(layout.Scan) + Share.OwnHeld.Start - layout.Held.Start;
        var (start, end) = row + margin >= 0 && row + margin < layout.Scan.Size ? layout.Scan.Chord(row + margin) : (0, 0);
        for (int plane = 0; plane < (Scan.IsCone ? Share.OwnHeld.Count : count); plane++)
        {
            // An empty slice has picked up its neighbours' rounding in the filter.
            ref readonly LoadedFrame frame = ref loader.Frames[Scan.IsCone ? 0 : plane];
            double scale = frame.Top > 0 ? frame.ImageScale(Scan) : 0;
            double* line = target + ((long)plane * size + row) * size;
            float* values = image + layout.ImageIndex(row + margin, margin) + above + plane;
            for (int column = 0; column < size; column++)
            {
                double value = column + margin >= start && column + margin < end ? scale * values[column * layout.Depth] : 0;
                line[column] = Math.Clamp(value, bounds.Low, bounds.High);
            }
        }
    }

    private readonly struct ImageJob(
        ScanWriter writer, ScanLayout layout, float* image, int count, (double, double) bounds, double* target) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> => writer.WriteRow(layout, image, count, bounds, target, chunk);
    }
}
