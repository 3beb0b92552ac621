namespace Pnt.Kernels;

/// <summary>A stencil applied to an array of up to three axes, and its exact transpose. No Fourier transform is used.</summary>
internal sealed unsafe class Convolution : ILinearMap
{
    private const int MinFoldLines = 32;

    private readonly WorkerTeam _team;
    private readonly TileGrid _forward;
    private readonly TileGrid _transposed;
    private readonly Margin[] _margins;
    private readonly int _transposedTileCount;
    private readonly WorkerScratch _scratch;

    private Convolution(Stencil stencil, Extent input, Extent output, Extension extension, WorkerTeam team)
    {
        _team = team;
        Stencil flipped = stencil.Transposed();
        bool isSymmetric = flipped.Offset == stencil.Offset && flipped.Taps.AsSpan().SequenceEqual(stencil.Taps);
        StencilPlans plans = new(stencil);
        StencilPlans transposedPlans = isSymmetric ? plans : new(flipped);
        _forward = new(plans, input, extension, default, output);

        // In these two cases the transpose is itself a blur with the same boundary, and nothing needs folding back.
        bool isAlike = extension == Extension.Periodic || (extension == Extension.Reflect && stencil.IsEvenOnEachAxis());
        _transposed = new(transposedPlans, output, isAlike ? extension : Extension.Zero, default, input);
        _margins = Margin.Around(input, isAlike ? Extension.Zero : extension, transposedPlans);
        _transposedTileCount = _transposed.TileCount + _margins.Sum(margin => margin.Grid.TileCount);
        TileGrid[] grids = [_forward, _transposed, .. _margins.Select(margin => margin.Grid)];
        _scratch = new(team.WorkersFor(Math.Max(_forward.TileCount, _transposedTileCount)), grids.Max(grid => grid.ScratchLength));
    }

    public Extent InputShape => _transposed.Shape;

    public double Cost => _forward.Cost + _forward.Shape.Volume;

    public long Bytes => _scratch.Bytes + _margins.Sum(margin => margin.Bytes);

    /// <summary>Input and output have the same shape, and the input continues past its ends by a rule.</summary>
    public static Convolution Extended(Stencil stencil, Extent shape, Extension extension, WorkerTeam team) =>
        new(stencil, shape, shape, extension, team);

    /// <summary>The input is larger than the output by the stencil's reach, so nothing is assumed past its ends.</summary>
    public static Convolution Cropped(Stencil stencil, Extent output, WorkerTeam team)
    {
        Extent input = stencil.ReachBefore + output + stencil.ReachAfter;
        return new(stencil with { Offset = stencil.Offset + stencil.ReachBefore }, input, output, Extension.Zero, team);
    }

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, InputShape.Volume, output, _forward.Shape.Volume);
        fixed (double* x = input, y = output)
        {
            _team.Run(new TileJob(_forward, [], _scratch, x, y), _forward.TileCount);
        }
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, _forward.Shape.Volume, output, InputShape.Volume);
        fixed (double* y = input, x = output)
        {
            _team.Run(new TileJob(_transposed, _margins, _scratch, y, x), _transposedTileCount);
            int folds = _margins.Length == 0 ? 0 : _team.WorkersFor(InputShape.Planes * InputShape.Rows / MinFoldLines);
            _team.Run(new FoldJob(_margins, x, InputShape.Planes * InputShape.Rows, folds), folds);
        }
    }

    public void Dispose()
    {
        _scratch.Dispose();
        Array.ForEach(_margins, margin => margin.Dispose());
    }

    /// <summary>Each element gets its additions in the same order however the lines are shared out.</summary>
    private readonly struct FoldJob(Margin[] margins, double* array, long lines, int count) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            foreach (Margin margin in margins)
            {
                margin.FoldInto(array, (int)(lines * chunk / count), (int)(lines * (chunk + 1) / count));
            }
        }
    }

    /// <summary>Runs the tiles of a grid and of its margins. Margins alternate before and after, to even out the workers' shares.</summary>
    private readonly struct TileJob(TileGrid grid, Margin[] margins, WorkerScratch scratch, double* input, double* output) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            if (TryMargins<T>(0, ref chunk, worker))
            {
                return;
            }

            if (chunk < grid.TileCount)
            {
                grid.Compute<T>(chunk, input, output, scratch[worker]);
                return;
            }

            chunk -= grid.TileCount;
            TryMargins<T>(1, ref chunk, worker);
        }

        private bool TryMargins<T>(int first, ref int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            for (int i = first; i < margins.Length; i += 2)
            {
                if (chunk < margins[i].Grid.TileCount)
                {
                    margins[i].Grid.Compute<T>(chunk, input, margins[i].Values, scratch[worker]);
                    return true;
                }

                chunk -= margins[i].Grid.TileCount;
            }

            return false;
        }
    }
}
