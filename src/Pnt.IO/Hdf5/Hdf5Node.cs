using PureHDF;

namespace Pnt.IO;

/// <summary>A group or a dataset, with the file that it lies in.</summary>
internal sealed record Hdf5Node(Hdf5Store Store, IH5Object Object)
{
    /// <summary>Equal for one object, however it was reached.</summary>
    public (Hdf5Store, long) Identity => (Store, Hdf5Store.AddressOf(Object));
}
