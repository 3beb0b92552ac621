using System.Runtime.InteropServices;

namespace Pnt.Solver;

/// <summary>
/// Minimizes ½ Σ p (A x + g − b)² + TV(x) on one grid, by the primal-dual method of Chambolle and Pock. The step of the data's dual is a
/// ramp filter, so that each pass is as good as a filtered back-projection of what is still missing.
/// </summary>
internal sealed unsafe class Level : IDisposable
{
    // The primal step, over the inverse of the data's curvature at the highest frequencies.
    private const double PrimalStep = 0.35;

    // Each term's dual step times the primal one, as a share of the bound of stability. They may add up to more than 1, since the data
    // take theirs at low frequencies, where the differences take none.
    private const double DataShare = 0.8, DifferenceShare = 0.85, OffsetShare = 0.6;

    private readonly WorkerTeam _team;
    private readonly IScanProjector<float> _projector;
    private readonly ViewFilter _filter;
    private readonly Coverage _coverage;
    private readonly double[] _viewWeights;
    private readonly double _step;

    /// <summary>The boldness is a factor on the primal step, and a bolder one fills in unseen directions sooner.</summary>
    public Level(GridPart part, double boldness, WorkerTeam team)
    {
        Part = part;
        _team = team;
        _projector = part.CreateProjector(team);
        _filter = new(Layout, RowEnds.Mirrored, team);
        Data = new(Layout, team);
        Image = new(Layout, team);
        _coverage = new(Scan.Degrees);
        _viewWeights = Array.ConvertAll(_coverage.Spans, span => Math.Min(span / _coverage.Step, 1));
        _step = boldness * PrimalStep / (RayWeight * Scan.Views);
    }

    public GridPart Part { get; }

    public ScanLayout Layout => Part.Layout;

    public DataSteps Data { get; }

    public ImageSteps Image { get; }

    private Scan Scan => Layout.Scan;

    private double RaysPerPixel => Scan.PixelSize / Scan.PitchAtAxis;

    /// <summary>What one view adds to AᵀA along its rays.</summary>
    private double RayWeight => Scan.PixelSize * Scan.PixelSize * RaysPerPixel * (Scan.IsCone ? RaysPerPixel : 1);

    /// <summary>The differences at a rank's outermost slices need one slice of each neighbour.</summary>
    public static GridPart PartOf(Scan grid, bool isBlock, Communicator ranks) => new(grid, isBlock, ranks, overlap: 1);

    public static long MostBytes(GridPart part, WorkerTeam team) =>
        part.ProjectorBytes(team) + ViewFilter.MostBytes(part.Layout, team) + DataSteps.BytesFor(part.Layout) +
            ImageSteps.BytesFor(part.Layout);

    /// <summary>‖AᵀFA‖ for the filter F that should make it 1, by the power method. It needs a whole level, and overwrites it.</summary>
    public double MeasureExcess()
    {
        const int Rounds = 10;
        _filter.SetGains(frequency => 1 / Curvature(frequency));
        Span<float> x = new(Image.Image, (int)Layout.ImageLength), slope = new(Image.Slope, x.Length);
        var random = new SeededRandom(0);
        Span<double> sign = stackalloc double[1];
        double growth = 1;
        for (int round = 0; round < Rounds; round++)
        {
            double squares = 0;
            for (int row = 0; row < Scan.Size; row++)
            {
                var (start, end) = Scan.Chord(row);
                for (int i = (int)Layout.ImageIndex(row, start); i < Layout.ImageIndex(row, end); i += Layout.Lanes)
                {
                    random.FillSigns(sign);
                    x[i] = (float)(round == 0 ? sign[0] + 0.2 : slope[i] / growth);
                    squares += x[i] * x[i];
                }
            }

            _projector.Project(Image.Image, Data.Work);
            _filter.Apply(Data.Work, _viewWeights, keep: 0, Data.Work);
            _projector.BackProject(Data.Work, Image.Slope);
            growth = Math.Max(Math.Sqrt(SquaresInDisc(Image.Slope) / squares), 1e-3);
        }

        return Math.Max(growth, 1);
    }

    /// <summary>Sets the dual step, for a filter that is too strong by this factor.</summary>
    public void Tune(double excess) => _filter.SetGains(frequency => 1 / (1 + excess * _step * Curvature(frequency) / DataShare));

    public void Clear()
    {
        Image.Clear();
        NativeMemory.Clear(Data.Dual, (nuint)(sizeof(float) * Layout.DataLength));
    }

    /// <summary>One product with A and one with Aᵀ.</summary>
    public void Pass(bool movesOffsets)
    {
        _projector.Project(Image.Ahead, Data.Work);
        Data.Step(movesOffsets ? OffsetShare / Scan.Views : 0);
        _filter.Apply(Data.Work, _viewWeights, keep: 1, Data.Dual);
        _projector.BackProject(Data.Dual, Image.Slope);
        Image.Step(DifferenceShare / (_step * (Scan.IsCone ? 12 : 8)), _step);
        if (Part.Share is { IsSplit: true } share)
        {
            Strands ahead = Strands.OfImage(Layout, Image.Ahead);
            ahead.Move(share.Slices, ahead, share.Held, adds: false, share.Ranks, _team);
        }
    }

    /// <summary>Leaves A x in the data's work.</summary>
    public void Predict() => _projector.Project(Image.Image, Data.Work);

    public void Dispose()
    {
        _projector.Dispose();
        _filter.Dispose();
        Data.Dispose();
        Image.Dispose();
    }

    /// <summary>
    /// About the eigenvalue of AᵀA at a frequency along the detector. Each view is a line through the image's spectrum, as thick as the
    /// inverse of the image's width. At low frequencies the lines overlap, and at high ones each stands alone.
    /// </summary>
    private double Curvature(double frequency)
    {
        double width = 2 * Scan.Radius, overlapping = _coverage.Repeats / (_coverage.Step * Math.Min(frequency * RaysPerPixel, 0.5));
        return RayWeight * Math.Min(double.Hypot(overlapping, width * _coverage.Repeats), width * Scan.Views);
    }

    private double SquaresInDisc(float* image)
    {
        double squares = 0;
        for (int row = 0; row < Scan.Size; row++)
        {
            var (start, end) = Scan.Chord(row);
            for (long i = Layout.ImageIndex(row, start); i < Layout.ImageIndex(row, end); i += Layout.Lanes)
            {
                squares += image[i] * image[i];
            }
        }

        return squares;
    }
}
