namespace Pnt.Solver;

/// <summary>
/// Makes the choices of each part of a stack, as they would be made if the stack were whole: on its middle frame, and with what all its
/// frames show together. Each rank that needs them makes them, with the same result, which takes no longer than waiting for one would.
/// </summary>
internal sealed class StackLearning
{
    private readonly InversionOptions _options;
    private readonly FrameLayout _data;
    private readonly (int Part, int Index)[] _places;
    private readonly Choices?[] _learned;
    private readonly UsedSquares[] _squares;
    private readonly double[]?[] _digests;

    public StackLearning(LinearOperator model, InversionOptions options)
    {
        _options = options;
        _data = options.Layouts!.Value.Data;
        Parts = options.Parts ?? new([[.. Enumerable.Range(0, _data.Count)]], [model]);
        _places = new (int, int)[_data.Count];
        foreach (var (part, frames) in Parts.Frames.Index())
        {
            foreach (var (index, frame) in frames.Index())
            {
                _places[frame] = (part, index);
            }
        }

        _learned = new Choices?[Parts.Frames.Length];
        _squares = new UsedSquares[_learned.Length];
        _digests = new double[]?[_learned.Length];
    }

    public FrameParts Parts { get; }

    public int PartOf(int frame) => _places[frame].Part;

    /// <summary>Goes through this rank's slabs for what all frames show together. All ranks call this together.</summary>
    public void Survey(IEnumerable<(int First, FrameLayout Layout, ReadOnlyMemory<double> Values)> slabs, Communicator ranks)
    {
        long length = _data.FrameLength;
        long[] strides = Array.ConvertAll(Parts.Frames, frames => Quantization.StrideFor(frames.Length * length));
        double[][] samples = [.. Parts.Frames.Zip(strides, (frames, stride) => new double[(frames.Length * length - 1) / stride + 1])];
        double[] lows = Array.ConvertAll(strides, _ => double.PositiveInfinity);
        Array.Clear(_squares);
        foreach (var (first, layout, all) in slabs)
        {
            for (int frame = first; frame < first + layout.Count; frame++)
            {
                var (part, index) = _places[frame];
                FrameLayout one = _data.OfFrames(frame, 1);
                ReadOnlySpan<double> values = layout.Select(all, [frame - first], one).Span;
                lows[part] = double.MinNumber(lows[part], Finite.Range(values).Low);
                for (long i = (index * length + strides[part] - 1) / strides[part]; i * strides[part] < (index + 1) * length; i++)
                {
                    samples[part][i] = values[(int)(i * strides[part] - index * length)];
                }

                if (_options.NoiseLevel is not null)
                {
                    _squares[part].Add(values, _data.Select(_options.Mask.Values, [frame], one).Span);
                }
            }
        }

        for (int part = 0; part < samples.Length; part++)
        {
            ranks.Sum(samples[part]);
            _digests[part] = [.. samples[part], ranks.All(lows[part]).Min()];
            _squares[part] = _squares[part].OfAll(ranks);
        }
    }

    /// <summary>The options for some frames of one part, in rising order, as a stack of their own with so many channels.</summary>
    public InversionOptions OptionsFor(int[] frames, int channels)
    {
        FrameLayout solution = _options.Layouts!.Value.Solution;
        int part = PartOf(frames[0]), traced = Array.IndexOf(frames, _data.MiddleFrame);
        FrameLayout Own(FrameLayout layout) => layout.OfFrames(frames[0], frames.Length, channels) with
        {
            ChosenFrame = traced < 0 ? null : traced,
            Naming = index => layout.Name(frames[index]),
        };
        InversionOptions own = _options.ForPart(
            (Own(_data), Own(solution)),
            values => _data.Select(values, frames, Own(_data)),
            values => solution.Select(values, frames, Own(solution)));
        own = own with { Learned = _learned[part], TracesMiddleFrame = own.TracesMiddleFrame && traced >= 0 };

        // A noise that is a share of the data rules out tiles.
        return own.NoiseLevel is { } level
            ? own with { NoiseLevel = null, NoiseStd = _squares[part].DeviationAt(level, own.Names), TileValues = 0 }
            : own;
    }

    /// <summary>It learns a part only once.</summary>
    public Choices Learn(int part, Slabs slabs, CancellationToken cancellationToken)
    {
        int middle = _options.Parts is null ? _data.MiddleFrame : Parts.Frames[part][Parts.Frames[part].Length / 2];
        InversionOptions own = OptionsFor([middle], channels: 1) with { Digest = _digests[part] };
        return _learned[part] ??=
            Inversion.Choose(Parts.ModelOf(part), slabs.Read(middle, own.Layouts!.Value.Data).Span, own, cancellationToken);
    }

    /// <summary>For choices that a cancellation may have cut short.</summary>
    public void Forget() => Array.Clear(_learned);
}
