using System.Numerics.Tensors;

namespace Pnt.Kernels;

/// <summary>
/// The spectrum of a Matérn or Gaussian correlation that is sampled on a lattice, plus a nugget. It is the continuous spectrum and its
/// aliases. Those beyond the nearest count as one constant, which leaves an error of about 1%.
/// </summary>
internal sealed class LatticeSpectrum
{
    // The aliases vary smoothly, so a table is interpolated between this many nodes from 0 to π.
    private const int Nodes = 17;

    // The integral of the far aliases, in the logarithm of the frequency.
    private const double TailStep = 0.25;
    private const int TailNodes = 32;

    private readonly double? _nu;
    private readonly double[] _weights;
    private readonly int _rank;
    private readonly double _logScale;
    private readonly double _floor;

    /// <summary>
    /// Without ν it is the Gaussian. The steps are the spacings along a torus's axes in length scales, with 0 for an axis of one point;
    /// with none at all, there is only the nugget.
    /// </summary>
    public LatticeSpectrum(double? nu, double[] steps, double nugget)
    {
        _nu = nu;
        _weights = Array.ConvertAll(steps, step => step > 0 ? 1 / (step * step) : 0);
        _rank = steps.Count(step => step > 0);
        double logCell = steps.Where(step => step > 0).Sum(Math.Log);
        double logPeak = nu is { } v
            ? _rank / 2.0 * Math.Log(2 * Math.PI / v) + Gamma.Log(v + _rank / 2.0) - Gamma.Log(v)
            : _rank / 2.0 * Math.Log(2 * Math.PI);
        _logScale = _rank == 0 ? double.NegativeInfinity : logPeak - logCell;
        _floor = nugget + (_rank == 0 ? 0 : FarAliases(Math.Exp(logCell / _rank)));
    }

    /// <summary>The square of a frequency in radians a point, in the unit that <see cref="Main(double)"/> takes.</summary>
    public double Squared(double plane, double row, double column) =>
        _weights[0] * plane * plane + _weights[1] * row * row + _weights[2] * column * column;

    /// <summary>The continuous spectrum.</summary>
    public double Main(double squared) =>
        Math.Exp(_logScale - (_nu is { } nu ? (nu + _rank / 2.0) * Math.Log(1 + squared / (2 * nu)) : squared / 2));

    /// <summary>The same for many frequencies, in place.</summary>
    public void Main(Span<double> values)
    {
        double factor = -0.5;
        if (_nu is { } nu)
        {
            TensorPrimitives.Multiply(values, 1 / (2 * nu), values);
            TensorPrimitives.Add(values, 1, values);
            TensorPrimitives.Log(values, values);
            factor = -(nu + _rank / 2.0);
        }

        TensorPrimitives.Multiply(values, factor, values);
        TensorPrimitives.Add(values, _logScale, values);

        // Far below this a value would be denormal, and slow.
        TensorPrimitives.MaxNumber(values, -300, values);
        TensorPrimitives.Exp(values, values);
    }

    /// <summary>All that the lattice's spectrum has besides <see cref="Main(double)"/>, for frequencies from 0 to π.</summary>
    public double Rest(double plane, double row, double column)
    {
        double sum = _floor;
        for (int alias = 0; alias < 27; alias++)
        {
            int i = alias / 9 - 1;
            int j = alias / 3 % 3 - 1;
            int k = alias % 3 - 1;
            bool isReal = (i == 0 || _weights[0] > 0) && (j == 0 || _weights[1] > 0) && (k == 0 || _weights[2] > 0);
            if (isReal && (i, j, k) != (0, 0, 0))
            {
                sum += Main(Squared(plane + i * Math.Tau, row + j * Math.Tau, column + k * Math.Tau));
            }
        }

        return sum;
    }

    /// <summary>Writes the spectrum as a torus's symbol.</summary>
    public void Fill(Torus torus, AlignedBuffer<double> symbol)
    {
        Extent nodes = Extent.From([.. torus.Period.ToArray(3).Select(length => length > 1 ? Nodes : 1)]);
        double[] rest = new double[nodes.Volume];
        for (int i = 0; i < rest.Length; i++)
        {
            const double Spacing = Math.PI / (Nodes - 1);
            var (line, column) = Math.DivRem(i, nodes.Columns);
            rest[i] = Rest(line / nodes.Rows * Spacing, line % nodes.Rows * Spacing, column * Spacing);
        }

        double[] planes = Array.ConvertAll(torus.PlaneFrequencies(), frequency => Radians(frequency, torus.Period.Planes));
        double[] columns = Array.ConvertAll(torus.ColumnFrequencies(), frequency => Radians(frequency, torus.Period.Columns));
        torus.Team.Run(new FillJob(this, torus, symbol, planes, columns, rest, nodes), torus.GroupCount);
    }

    /// <summary>The size of a frequency, from 0 to π.</summary>
    public static double Radians(int frequency, int period) => Math.Tau * Math.Min(frequency, period - frequency) / period;

    /// <summary>The variance outside a ball as large as the cube of the nearest aliases.</summary>
    private double FarAliases(double step)
    {
        double ballVolume = _rank switch { 1 => 2, 2 => Math.PI, _ => 4 * Math.PI / 3 };
        double start = Math.Pow(Math.Pow(3 * Math.Tau, _rank) / ballVolume, 1.0 / _rank);
        double Shell(double logRadius)
        {
            double radius = start * Math.Exp(logRadius);
            return _rank * ballVolume * Math.Pow(radius / Math.Tau, _rank) * Main(radius * radius / (step * step));
        }

        // Past the last node, a Matérn's shells fall as the radius to the power −2ν.
        double sum = _nu is { } nu ? Shell(TailNodes * TailStep) / (2 * nu) : 0;
        for (int node = 0; node < TailNodes; node++)
        {
            sum += TailStep * Shell((node + 0.5) * TailStep);
        }

        return sum;
    }

    private readonly unsafe struct FillJob(
        LatticeSpectrum spectrum, Torus torus, AlignedBuffer<double> symbol, double[] planes, double[] columns, double[] rest, Extent nodes)
        : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            double* across = stackalloc double[T.Count];
            double* restAtNodes = stackalloc double[Nodes * T.Count];
            for (int plane = 0; plane < planes.Length; plane++)
            {
                for (int lane = 0; lane < T.Count; lane++)
                {
                    double row = Radians(torus.RowFrequency(chunk, lane), torus.Period.Rows);
                    across[lane] = spectrum.Squared(planes[plane], row, 0);
                    for (int node = 0; node < nodes.Columns; node++)
                    {
                        restAtNodes[node * T.Count + lane] = RestAt(planes[plane], row, node);
                    }
                }

                double* line = symbol.Pointer + ((long)chunk * planes.Length + plane) * columns.Length * T.Count;
                for (int column = 0; column < columns.Length; column++)
                {
                    T.Store(line + column * T.Count, T.Load(across) + T.Broadcast(spectrum.Squared(0, 0, columns[column])));
                }

                spectrum.Main(new Span<double>(line, columns.Length * T.Count));
                for (int column = 0; column < columns.Length; column++, line += T.Count)
                {
                    var (below, above, share) = Bracket(columns[column], nodes.Columns);
                    T low = T.Load(restAtNodes + below * T.Count);
                    T.Store(line, T.Load(line) + T.MultiplyAdd(T.Broadcast(share), T.Load(restAtNodes + above * T.Count) - low, low));
                }
            }
        }

        private static (int Below, int Above, double Share) Bracket(double radians, int count)
        {
            double position = radians * ((Nodes - 1) / Math.PI);
            int below = Math.Min((int)position, count - 1);
            return (below, Math.Min(below + 1, count - 1), position - below);
        }

        private double RestAt(double plane, double row, int column)
        {
            var (front, back, depth) = Bracket(plane, nodes.Planes);
            return double.Lerp(RestInPlane(front, row, column), RestInPlane(back, row, column), depth);
        }

        private double RestInPlane(int plane, double row, int column)
        {
            var (top, bottom, share) = Bracket(row, nodes.Rows);
            int first = plane * nodes.Rows * nodes.Columns + column;
            return double.Lerp(rest[first + top * nodes.Columns], rest[first + bottom * nodes.Columns], share);
        }
    }
}
