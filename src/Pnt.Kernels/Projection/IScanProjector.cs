namespace Pnt.Kernels;

/// <summary>Distance-driven projection and its transpose, on arrays in a <see cref="ScanLayout"/>.</summary>
internal unsafe interface IScanProjector<TValue> : IDisposable
    where TValue : unmanaged
{
    void Project(TValue* image, TValue* data);

    void BackProject(TValue* data, TValue* image);
}
