using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// One view's rays in the image's indices. The image is cut into lines, its rows or its columns, whichever the rays cross more
/// squarely. The ray through detector edge e meets line w at pixel edge u = U0 + Du e + Slope(e) (w − W0), and edges are
/// numbered so that u grows with e.
/// </summary>
internal readonly struct View
{
    // Slope(e) = (A + B e) / (C + D e). A parallel beam has B = D = 0, and a fan has Du = 0.
    private readonly double _a, _b, _c, _d;
    private readonly double _u0, _du, _w0;
    private readonly double _pixelSize, _slope, _cellsPerPixel;
    private readonly int _detectors;

    public View(Scan scan, int index)
    {
        Index = index;
        IsFan = scan.IsFan;
        _pixelSize = scan.PixelSize;
        _detectors = scan.Detectors;
        var (sin, cos) = double.SinCosPi(scan.Degrees[index] / 180);
        CrossesColumns = Math.Abs(sin) > Math.Abs(cos);

        // The detector's direction and the central ray's, as (along a line, across the lines). Row indices run against y.
        var (detectorU, detectorW) = CrossesColumns ? (-sin, cos) : (cos, -sin);
        var (rayU, rayW) = CrossesColumns ? (-cos, -sin) : (-sin, -cos);
        IsReversed = detectorU < 0;
        double first = ((IsReversed ? scan.Detectors : 0) - 0.5 - scan.Centre) * scan.Pitch;
        double step = IsReversed ? -scan.Pitch : scan.Pitch;
        double middle = scan.Size / 2.0;
        if (IsFan)
        {
            (_a, _b) = (scan.SourceToDetector * rayU + first * detectorU, step * detectorU);
            (_c, _d) = (scan.SourceToDetector * rayW + first * detectorW, step * detectorW);
            _u0 = middle - scan.SourceToAxis / scan.PixelSize * rayU;
            _w0 = middle - 0.5 - scan.SourceToAxis / scan.PixelSize * rayW;
        }
        else
        {
            (_a, _c) = (rayU, rayW);
            _du = step / (scan.PixelSize * detectorU);
            _slope = _a / _c;
            _cellsPerPixel = 1 / _du;
            _u0 = middle + first / (scan.PixelSize * detectorU);
            _w0 = middle - 0.5;
        }
    }

    public int Index { get; }

    public bool IsFan { get; }

    public bool CrossesColumns { get; }

    public bool IsReversed { get; }

    /// <summary>A scan's views, with those that cross the rows first.</summary>
    public static View[] AllOf(Scan scan) =>
        [.. Enumerable.Range(0, scan.Views).Select(index => new View(scan, index)).OrderBy(view => view.CrossesColumns)];

    /// <summary>The detector between edges <paramref name="cell"/> and the next.</summary>
    public int Detector(int cell) => IsReversed ? _detectors - 1 - cell : cell;

    public double Slope(double edge) => (_a + _b * edge) / (_c + _d * edge);

    /// <summary>Where an edge's ray meets line 0.</summary>
    public double Intercept(double edge) => _u0 + _du * edge - Slope(edge) * _w0;

    /// <summary>The length of a cell's central ray within one line.</summary>
    public double PathLength(int cell)
    {
        double slope = Slope(cell + 0.5);
        return _pixelSize * Math.Sqrt(1 + slope * slope);
    }

    /// <summary>A cell's width on a line, in pixels, is this divided by <see cref="LineFactor"/>.</summary>
    public double CellFactor(int cell) => IsFan ? (_b * _c - _a * _d) / ((_c + _d * cell) * (_c + _d * (cell + 1))) : _du;

    public double LineFactor(int line) => IsFan ? 1 / (line - _w0) : 1;

    /// <summary>Each edge's slope, and where its ray meets a line. Entries past the last edge repeat it.</summary>
    public void CopyRays(int line, Span<float> intercepts, Span<float> slopes)
    {
        for (int e = 0; e < slopes.Length; e++)
        {
            int edge = Math.Min(e, _detectors);
            double slope = Slope(edge);
            slopes[e] = (float)slope;
            intercepts[e] = (float)(_u0 + _du * edge + slope * (line - _w0));
        }
    }

    public void CopyLineFactors(int firstLine, Span<float> factors)
    {
        for (int i = 0; i < factors.Length; i++)
        {
            factors[i] = (float)LineFactor(firstLine + i);
        }
    }

    /// <summary>The cells that see a range of pixels on some lines. The end is left out.</summary>
    public (int Start, int End) CellsOver(int firstLine, int lines, (int Start, int End) pixels)
    {
        EdgeMap first = Invert(firstLine), last = Invert(firstLine + lines - 1);
        double start = Math.Min(first.At(pixels.Start), last.At(pixels.Start)), end = Math.Max(first.At(pixels.End), last.At(pixels.End));
        return ((int)Math.Clamp(start, 0, _detectors), (int)Math.Clamp(end + 1, 0, _detectors));
    }

    /// <summary>The most pixels that a cell covers on some lines.</summary>
    public double WidestCell(int firstLine, int lines) => !IsFan ? _du
        : Math.Max(Math.Abs(CellFactor(0)), Math.Abs(CellFactor(_detectors - 1))) *
            Math.Max(Math.Abs(firstLine - _w0), Math.Abs(firstLine + lines - 1 - _w0));

    /// <summary>Which detector edge each pixel edge of a line falls on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public EdgeMap Invert(int line)
    {
        double distance = line - _w0;
        if (!IsFan)
        {
            return new(-(_u0 + _slope * distance) * _cellsPerPixel, _cellsPerPixel, 1, 0, 0);
        }

        double bend = _d / (distance * (_b * _c - _a * _d));
        return new(-_c * _u0 - _a * distance, _c, _b * distance + _d * _u0, -_d, bend);
    }
}
