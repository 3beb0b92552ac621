namespace Pnt.Solver;

/// <summary>
/// A way from a scan's data to its image, in single precision. It holds both, for one slice, a block of them or a volume.
/// </summary>
internal unsafe interface IReconstruction : IDisposable
{
    GridPart Part { get; }

    ScanLayout Layout => Part.Layout;

    DataSteps Data { get; }

    float* Image { get; }

    int Passes { get; }

    void SetBounds(int lane, double low, double high);

    /// <summary>It leaves the data and their precisions as they are.</summary>
    void Run(IPassListener listener);

    /// <summary>Leaves A x in the data's work.</summary>
    void Predict();
}
