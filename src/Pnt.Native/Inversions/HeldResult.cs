namespace Pnt.Native;

/// <summary>A result whose arrays and names stay where they are, so that C can point at them.</summary>
internal sealed unsafe class HeldResult(InversionResult result) : IDisposable
{
    private readonly GCHandle[] _pins = Array.ConvertAll<Array, GCHandle>(
        [result.Solution, result.StandardDeviation, result.Samples, result.Residual, result.SetAside],
        array => GCHandle.Alloc(array, GCHandleType.Pinned));

    private readonly Utf8Text _method = new(Wording.Name(result.Choices.Solver.Method));
    private readonly Utf8Text _rule = new(Wording.Rule(result.Choices.Solver));
    private Prior? _prior;
    private Utf8Text? _priorName;
    private Utf8Text? _kernelName;
    private Utf8Text? _noiseName;

    public InversionResult Result => result;

    public AnswerStruct Describe(int[] dataShape)
    {
        // A prior whose search was cancelled is learned again.
        if (_prior != result.Prior || _priorName is null)
        {
            _prior = result.Prior;
            _priorName = new(_prior.ToString());
            _kernelName = _prior.Kind == PriorKind.Gaussian ? _priorName : new($"{_prior.Kernel}");
            _noiseName = new($"{result.Noise}");
        }

        int keptSamples = result.Samples.Length / result.Solution.Length;
        return new()
        {
            Status = (int)result.Status,
            Solution = ArrayStruct.Of(result.Solution, result.Shape),
            Std = ArrayStruct.Of(result.HasErrorBars ? result.StandardDeviation : [], result.Shape),
            Samples = ArrayStruct.Of(result.HasErrorBars ? result.Samples : [], result.Shape, keptSamples),
            Residual = ArrayStruct.Of(result.Residual, dataShape),
            Prior = _priorName.Pointer,
            Method = _method.Pointer,
            Rule = _rule.Pointer,
            PriorLearned = result.Prior.IsLearned ? 1 : 0,
            NoiseEstimated = result.Choices.IsNoiseEstimated ? 1 : 0,
            FrameCount = result.Frames.Count,
            LeadFrame = result.LeadIndex,
            SampleCount = result.SampleCount,
            PsfError = result.PsfError,
            RelativeError = result.RelativeError ?? double.NaN,
            Kernel = _prior.Kernel is null ? null : _kernelName!.Pointer,
            Noise = _noiseName!.Pointer,
            Low = result.Bounds.Low,
            High = result.Bounds.High,
            SetAside = result.SetAside.Length > 0 ? (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(result.SetAside, 0) : null,
        };
    }

    public void Dispose()
    {
        foreach (ref GCHandle pin in _pins.AsSpan())
        {
            if (pin.IsAllocated)
            {
                pin.Free();
            }
        }
    }
}
