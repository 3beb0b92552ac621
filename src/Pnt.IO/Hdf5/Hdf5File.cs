using PureHDF;

namespace Pnt.IO;

/// <summary>HDF5 datasets, by their paths. A MATLAB 7.3 file is HDF5 too, with reversed axes and dots in its names.</summary>
internal sealed class Hdf5File
{
    // Links can multiply the paths to an object, so the walk is bounded both ways.
    private const int MaxDepth = 16;
    private const int MaxObjects = 100_000;

    private static readonly string[] MatlabNumbers =
        ["double", "single", "logical", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"];

    private readonly Source _source;
    private readonly bool _isMatlab;
    private readonly Hdf5Node _root;
    private readonly Hdf5Paths _paths;
    private readonly List<Variable> _variables = [];
    private int _objects;

    private Hdf5File(Source source)
    {
        _source = source;
        _isMatlab = source.Stream.ReadBytes(6).AsSpan().SequenceEqual("MATLAB"u8);
        source.Stream.Position = 0;
        Hdf5Store store = source.Own(new Hdf5Store(source.Stream, source.Folder));
        _root = new(store, store.Root);
        _paths = source.Own(new Hdf5Paths());
    }

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>The dataset that was asked for, which is found without a walk.</summary>
    private Hdf5Node? Named => !_isMatlab && _paths.Find(_root, _source.Name ?? "") is { Object: IH5Dataset dataset } node &&
        !NetCdfMarks.IsBareDimension(dataset)
            ? node
            : null;

    public static bool Matches(ReadOnlySpan<byte> start) => start.StartsWith(Signature);

    public static IReadOnlyList<Variable> List(Source source) => Contained<IReadOnlyList<Variable>>(() =>
    {
        Hdf5File file = new(source);
        if (file.Named is { } named)
        {
            return [file.Describe(source.Name!.TrimStart('/'), named)];
        }

        file.Walk([file._root], "");
        return file._variables;
    });

    public static ArrayOutline? Outline(Source source) => Contained(() =>
    {
        Hdf5File file = new(source);
        if (source.Name is null && !file._isMatlab)
        {
            file.Walk([file._root], "");
            return file._variables is [{ Kind: null } only] ? new ArrayOutline(only.Shape) : null;
        }

        return file.Named is { } node
            ? new ArrayOutline(Hdf5Values.ShapeOf(node, source.Options), node.Object.Text("axes"), node.Object.Text("units"))
            : null;
    });

    private static T Contained<T>(Func<T> read) => Faults.Contained("HDF5", read);

    private static int[] Indices(DenseArray array) => [.. array.Values.ToArray().Select(int.CreateSaturating)];

    /// <summary>The path is that of the groups from the root down to the one that is listed.</summary>
    private void Walk(Hdf5Node[] path, string prefix)
    {
        Hdf5Node group = path[^1];
        foreach (string link in group.Store.LinksOf((IH5Group)group.Object).Keys.Where(IsShown).Order(StringComparer.Ordinal))
        {
            string name = prefix + NetCdfMarks.VariableName(link);
            Hdf5Node? child = ++_objects < MaxObjects ? Follow(group, link, name) : null;
            if (child?.Object is IH5Dataset dataset && !NetCdfMarks.IsBareDimension(dataset))
            {
                _variables.Add(Describe(name, child));
            }
            else if (child?.Object is IH5Group && _isMatlab && child.Object.Numbers("MATLAB_sparse") is [double rows])
            {
                _variables.Add(DescribeSparse(name, child, Shapes.Axis(rows)));
            }
            else if (child?.Object is IH5Group && path.Length <= MaxDepth && !path.Any(above => above.Identity == child.Identity))
            {
                Walk([.. path, child], name + (_isMatlab ? "." : "/"));
            }
        }
    }

    private bool IsShown(string link) => !(_isMatlab && link.StartsWith('#'));

    /// <summary>A broken link is listed, and is an error only for one who picks it.</summary>
    private Hdf5Node? Follow(Hdf5Node group, string link, string name)
    {
        try
        {
            return _paths.Find(group, link);
        }
        catch (FormatException broken)
        {
            _variables.Add(new(name, [0], () => throw broken) { Kind = "a broken link" });
            return null;
        }
    }

    private Variable Describe(string name, Hdf5Node node)
    {
        var dataset = (IH5Dataset)node.Object;
        int[] shape = Hdf5Values.ShapeOf(dataset);
        shape = _isMatlab ? [.. shape.Reverse()] : shape;
        string? matlabClass = _isMatlab ? dataset.Text("MATLAB_class") : null;
        string? kind =
            matlabClass is not null && !MatlabNumbers.Contains(matlabClass) ? $"a MATLAB {Faults.Quote(matlabClass)}"
            : dataset.Type.Class == H5DataTypeClass.Compound
                ? (dataset.Type.Compound.Members is [{ Name: "r" or "real" }, _] ? "complex" : "records")
            : Hdf5Type.Of(dataset.Type) is not null ? null
            : dataset.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength or H5DataTypeClass.Reference
                ? "text or references"
            : "values of a type of its own";
        if (kind is not null)
        {
            return Variable.Unusable(name, shape, kind);
        }

        // An empty MATLAB array is stored as the list of its lengths.
        if (_isMatlab && dataset.AttributeExists("MATLAB_empty"))
        {
            return new(name, [0, 0], () => new DenseArray([0, 0], default));
        }

        DenseArray Read()
        {
            _source.IsCut = !_isMatlab;
            return _isMatlab
                ? Hdf5Values.Read(node, _source.Options).Transpose()
                : Hdf5Values.Read(node, _source.Options, _source.Options.Part);
        }

        return new(name, shape, () => Contained(Read)) { Identity = node.Identity };
    }

    private Variable DescribeSparse(string name, Hdf5Node group, int rows)
    {
        IH5Dataset? Dataset(string part) => _paths.Find(group, part)?.Object as IH5Dataset;
        int columns = Hdf5Values.ShapeOf(Dataset("jc") ?? throw Faults.Damaged("a sparse matrix has no columns")).Max() - 1;
        DenseArray Part(string part) => _paths.Find(group, part) is { } node ? Hdf5Values.Read(node, _source.Options) : new([0], default);
        SparseArray Read() =>
            SparseArray.FromColumns(
                _source.Options.AdmitRows(rows), columns, Indices(Part("jc")), Indices(Part("ir")), Part("data").Values.Span);
        return Dataset("data")?.Type.Class == H5DataTypeClass.Compound
            ? Variable.Unusable(name, [rows, columns], "complex")
            : new(name, [rows, columns], () => Contained(Read)) { Kind = "sparse" };
    }
}
