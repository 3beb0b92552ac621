using System.Globalization;

namespace Pnt.Solver;

/// <summary>
/// Learns the radius of a defocus, or the length and the angle of a motion, from the zeros that they leave in a picture's spectrum. Each
/// candidate is judged by Whittle's likelihood, under the prior that suits it best.
/// </summary>
internal sealed class PsfSearch : IDisposable
{
    private const int LeastSide = 48, MostSide = 512;

    // A size that is wrong by half of this factor still fits far better than a wrong one.
    private const double ScanFactor = 1.1;

    // The widest PSF that is looked for, as a share of the crop.
    private const double WidestShare = 0.2;

    // A motion whose length is given lies along the rows, unless another angle gains this much in −2 log p for each datum.
    private const double AngleGain = 0.01;

    private readonly WorkerTeam _team;
    private readonly Extent _frame;
    private readonly double[] _data;
    private readonly Extent _period;
    private readonly AlignedBuffer<double> _scratch;
    private readonly Dictionary<string, double> _costs = [];
    private DirectedSpectrum? _directed;

    private PsfSearch(Extent frame, ReadOnlySpan<double> data, WorkerTeam team)
    {
        _team = team;
        _frame = new(1, Math.Min(frame.Rows, MostSide), Math.Min(frame.Columns, MostSide));
        double[] crop = new double[_frame.Volume];
        int[] indices = _frame == frame ? [] : DetailedCrop.Find(frame, _frame, data);
        for (int i = 0; i < crop.Length; i++)
        {
            crop[i] = data[indices.Length > 0 ? indices[i] : i] is var value && double.IsFinite(value) ? value : double.NaN;
        }

        SetSpikesAside(crop);
        var (low, high) = Finite.Range(crop);
        _data = low < high ? new double[crop.Length] : throw new ArgumentException("The picture is blank. Give the blur's size.");
        Holes.Fill(_frame, crop, _data);
        VectorPasses.Scale(team, 1 / (high - low), _data, _data);
        _period = Torus.PeriodFor(_frame);
        _scratch = new(_period.Volume);
    }

    private double Widest => WidestShare * Math.Min(_frame.Rows, _frame.Columns);

    public static bool IsOpen(Spec spec) =>
        spec.Kind == "defocus" ? spec["radius"] is null : spec.Kind == "motion" && (spec["length"] is null || spec["angle"] is null);

    /// <summary>The text with all its numbers, or null if it does as it is.</summary>
    public static string? Complete(Spec spec, Extent frame, ReadOnlySpan<double> data, WorkerTeam team)
    {
        double? length = spec["length"];
        bool isPicture = frame is { Planes: 1, Rows: >= LeastSide, Columns: >= LeastSide } && !data.IsEmpty;
        double widest = WidestShare * Math.Min(MostSide, Math.Min(frame.Rows, frame.Columns));
        var (low, high) = Finite.Range(data);
        if (length is not null && !(isPicture && low < high && length >= 3 && length <= widest))
        {
            return null;
        }

        if (!isPicture)
        {
            throw new ArgumentException(
                $"Its size can be learned only from a picture of at least {LeastSide}×{LeastSide}. " +
                $"Give it, as in {(spec.Kind == "defocus" ? "defocus:radius=5" : "motion:length=9,angle=30")}.");
        }

        using var search = new PsfSearch(frame, data, team);
        return spec.Kind == "defocus" ? search.FindDefocus(spec["edge"]) : search.FindMotion(length, spec["angle"]);
    }

    public void Dispose() => _scratch.Dispose();

    private static string Text(double value) => value.ToString("0.##", CultureInfo.InvariantCulture);

    private static string Defocus(double radius, double edge) => $"defocus:radius={Text(radius)}{(edge > 0 ? $",edge={Text(edge)}" : "")}";

    private static string Motion(double length, double angle) =>
        $"motion:length={Text(length)},angle={Text(Math.Round((angle % 180 + 180) % 180, 1) % 180)}";

    /// <summary>Walks downhill in one number, with a step that is halved a few times.</summary>
    private static double Descend(Func<double, double> cost, double best, double step, int halvings)
    {
        for (; halvings >= 0; halvings--, step /= 2)
        {
            for (double move = cost(best + step) < cost(best) ? step : -step; cost(best + move) < cost(best);)
            {
                best += move;
            }
        }

        return best;
    }

    /// <summary>Sizes from the least up, each a little larger than the last.</summary>
    private static IEnumerable<double> Scan(double least, double most)
    {
        for (double size = least; size <= most; size *= ScanFactor)
        {
            yield return size;
        }
    }

    /// <summary>
    /// A disc that was drawn in whole pixels stays the same until its radius takes in more. Each such disc is named by its area.
    /// </summary>
    private static IEnumerable<double> SharpRadii(int reach)
    {
        int[] offsets = [.. Enumerable.Range(-reach, 2 * reach + 1)];
        int[] squares = [.. offsets.SelectMany(x => offsets.Select(y => x * x + y * y)).Order()];
        for (int area = 2; area < squares.Length; area++)
        {
            double inner = Math.Ceiling(100 * Math.Sqrt(squares[area - 1])) / 100, outer = Math.Sqrt(squares[area]) - 0.01;
            if (inner <= outer)
            {
                yield return Math.Clamp(Math.Sqrt(area / Math.PI), inner, outer);
            }
        }
    }

    private string FindDefocus(double? edge)
    {
        // No lens gives a disc of whole pixels, so one is taken only for a clear gain in −2 log p.
        const int SharpTrials = 4, SharpGain = 30;
        double Soft(double radius) => radius >= 0.75 && 2 * radius <= Widest ? Cost(Defocus(radius, edge ?? 1)) : double.PositiveInfinity;
        double start = Scan(1, Widest / 2).MinBy(Soft), radius = Descend(Soft, start, start * (ScanFactor - 1) / 2, halvings: 3);
        string? sharp = SharpRadii((int)radius + 2)
            .OrderBy(other => Math.Abs(other - radius))
            .Take(edge is null ? SharpTrials : 0)
            .Select(other => Defocus(other, 0))
            .MinBy(Cost);
        return sharp is not null && Cost(sharp) < Soft(radius) - SharpGain ? sharp : Defocus(radius, edge ?? 1);
    }

    /// <summary>
    /// A short motion in about the right direction already fits better than any other. Its angle is followed as it grows, and from
    /// then on the scene may have directions of its own.
    /// </summary>
    private string? FindMotion(double? givenLength, double? givenAngle)
    {
        const double FirstLength = 6;
        const int Directions = 12, Followed = 2;
        double CostOf(double length, double angle) =>
            length >= 1 && length <= Widest ? Cost(Motion(length, angle)) : double.PositiveInfinity;
        double Turn(double length, double angle, double pixels) =>
            givenAngle ?? Descend(other => CostOf(length, other), angle, double.RadiansToDegrees(pixels / length), halvings: 0);

        int directions = givenLength is { } known ? Math.Max(Directions, (int)(2 * known)) : Directions;
        double[] starts = givenAngle is { } given ? [given] : [.. Enumerable.Range(0, directions)
            .Select(index => 180.0 * index / directions)
            .OrderBy(angle => CostOf(givenLength ?? FirstLength, angle))
            .Take(Followed)];
        if (givenLength is { } level && CostOf(level, 0) - CostOf(level, starts[0]) < AngleGain * _data.Length)
        {
            return null;
        }

        _directed = new();
        _costs.Clear();
        List<(double Length, double Angle)> tried = [];
        foreach (double start in starts)
        {
            double followed = start;
            foreach (var (index, size) in (givenLength is { } only ? [only] : Scan(2, Widest)).Index())
            {
                followed = index % 3 == 0 && size >= FirstLength ? Turn(size, followed, pixels: 1) : followed;
                tried.Add((size, followed));
            }
        }

        var (length, angle) = tried.MinBy(motion => CostOf(motion.Length, motion.Angle));
        for (double pixels = 1; pixels > 0.1; pixels /= 2)
        {
            angle = Turn(length, angle, pixels);
            length = givenLength ?? Descend(other => CostOf(other, angle), length, pixels, halvings: 0);
        }

        return Motion(length, angle);
    }

    /// <summary>One hot pixel would fill in the spectrum's zeros. What is sharper than the mildest blur becomes NaN.</summary>
    private void SetSpikesAside(double[] crop)
    {
        using var sieve = new Sieve(_frame, FormOf(NamedPsfs.Of(Spec.Parse("gaussian:sigma=1", NamedPsfs.Kinds), [])), roundingStep: 0);
        for (int i = 0; i < crop.Length; i++)
        {
            sieve.Standings[i] = double.IsNaN(crop[i]) ? Standing.Missing : Standing.Used;
        }

        sieve.Load(crop, missing: 0);
        sieve.Values.CopyTo(crop);
    }

    private BlurForm FormOf(ShapedArray psf)
    {
        Extent shape = Extent.From(psf.Shape);
        Stencil stencil = Stencil.OfConvolution(psf.Values.Span, shape, new(0, shape.Rows / 2, shape.Columns / 2));
        return new(stencil, Boundary.Periodic, _frame, _frame);
    }

    /// <summary>−2 log p under the best Matérn prior, or else the best directed one.</summary>
    private double Cost(string name)
    {
        if (!_costs.TryGetValue(name, out double cost))
        {
            using var space = new BlurTorus(FormOf(NamedPsfs.Of(Spec.Parse(name, NamedPsfs.Kinds), [])), _period, _team);
            using var periodogram = new Periodogram(space, [1, 1, 1], _scratch.Span, _directed is null ? 1 : DirectedSpectrum.Sectors);
            periodogram.Add(_data, _scratch.Slice(0, _data.Length));
            _costs[name] = cost = _directed?.LeastCost(periodogram) ??
                new SpectralSearch(periodogram, _frame.ToArray(2), default, new() { EstimatesNoise = true }).LeastCost();
        }

        return cost;
    }
}
