using PureHDF;
using PureHDF.VOL.Native;

namespace Pnt.IO;

/// <summary>HDF5 datasets, by their paths. A MATLAB 7.3 file is HDF5 too, with reversed axes and dots in its names.</summary>
internal sealed class Hdf5File(Source source, bool isMatlab)
{
    // Links can form cycles, so the walk is bounded both ways.
    private const int MaxDepth = 16;
    private const int MaxObjects = 100_000;

    private static readonly int[] SignatureOffsets = [0, 512, 1024, 2048];
    private static readonly string[] MatlabNumbers =
        ["double", "single", "logical", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"];

    private readonly List<Variable> _variables = [];
    private int _objects;

    public static bool Matches(ReadOnlySpan<byte> start)
    {
        foreach (int offset in SignatureOffsets)
        {
            if (offset < start.Length && start[offset..].StartsWith((ReadOnlySpan<byte>)[0x89, .. "HDF\r\n\x1A\n"u8]))
            {
                return true;
            }
        }

        return false;
    }

    public static IReadOnlyList<Variable> List(Source source) => Contained<IReadOnlyList<Variable>>(() =>
    {
        bool isMatlab = IsMatlab(source);
        var file = new Hdf5File(source, isMatlab);
        NativeFile root = Open(source);
        if (!isMatlab && Named(root, source.Name) is { } named)
        {
            return [file.Describe(source.Name!.TrimStart('/'), named)];
        }

        file.Walk(root, "", 0);
        return file._variables;
    });

    public static ArrayOutline? Outline(Source source) => Contained(() =>
        !IsMatlab(source) && Named(Open(source), source.Name) is { } dataset
            ? new ArrayOutline(Hdf5Values.ShapeOf(dataset), TextOf(dataset, "axes"), TextOf(dataset, "units"))
            : null);

    private static bool IsMatlab(Source source)
    {
        bool isMatlab = source.Stream.ReadBytes(6).AsSpan().SequenceEqual("MATLAB"u8);
        source.Stream.Position = 0;
        return isMatlab;
    }

    private static NativeFile Open(Source source)
    {
        NativeFile file = source.Own(H5File.Open(new StrictStream(source.Stream), leaveOpen: true));
        PureHdfGaps.Folder(file) = source.Folder;
        return file;
    }

    /// <summary>A walk would list a dataset in another file under its name there, so a name is looked up directly.</summary>
    private static IH5Dataset? Named(IH5Group root, string? name)
    {
        IH5Object? found = root;
        foreach (string part in name?.Split('/', StringSplitOptions.RemoveEmptyEntries) ?? [])
        {
            found = found is IH5Group group ? PureHdfGaps.Child(group, part) : null;
            if (found is IH5UnresolvedLink broken)
            {
                throw Faults.Refused(
                    $"its link {Faults.Quote(part)} leads nowhere. {broken.Reason?.Message} Keep linked files beside this one.");
            }
        }

        return found as IH5Dataset;
    }

    private static string? TextOf(IH5Object owner, string name) =>
        owner.AttributeExists(name) &&
            owner.Attribute(name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } text
            ? string.Join(':', text.Read<string[]>())
            : null;

    private static T Contained<T>(Func<T> read) => Faults.Contained("HDF5", read);

    private static int[] Indices(DenseArray array) => [.. array.Values.ToArray().Select(int.CreateSaturating)];

    private static int RowCount(IH5Group sparse)
    {
        Span<ulong> rows = [0];
        ((NativeAttribute)sparse.Attribute("MATLAB_sparse")).Read(rows);
        return Shapes.Axis(rows[0]);
    }

    private void Walk(IH5Group group, string prefix, int depth)
    {
        foreach (
            IH5Object child in PureHdfGaps.Uncached(group)
                .Children()
                .Where(child => !(isMatlab && child.Name.StartsWith('#')))
                .TakeWhile(_ => ++_objects < MaxObjects))
        {
            string name = prefix + child.Name;
            if (child is IH5Dataset dataset)
            {
                _variables.Add(Describe(name, dataset));
            }
            else if (child is IH5Group sparse && isMatlab && sparse.AttributeExists("MATLAB_sparse"))
            {
                _variables.Add(DescribeSparse(name, sparse, RowCount(sparse)));
            }
            else if (child is IH5Group inner && depth < MaxDepth)
            {
                Walk(inner, name + (isMatlab ? "." : "/"), depth + 1);
            }
        }
    }

    private Variable Describe(string name, IH5Dataset dataset)
    {
        int[] shape = Hdf5Values.ShapeOf(dataset);
        shape = isMatlab ? [.. shape.Reverse()] : shape;
        string? matlabClass = isMatlab && dataset.AttributeExists("MATLAB_class") ? dataset.Attribute("MATLAB_class").Read<string>() : null;
        string? kind =
            matlabClass is not null && !MatlabNumbers.Contains(matlabClass) ? $"a MATLAB {Faults.Quote(matlabClass)}"
            : dataset.Type.Class == H5DataTypeClass.Compound
                ? (dataset.Type.Compound.Members is [{ Name: "r" or "real" }, _] ? "complex" : "records")
            : Hdf5Values.TypeOf(dataset.Type) is null ? "text or references"
            : null;
        if (kind is not null)
        {
            return Variable.Unusable(name, shape, kind);
        }

        // An empty MATLAB array is stored as the list of its lengths.
        return isMatlab && dataset.AttributeExists("MATLAB_empty")
            ? new(name, [0, 0], () => new DenseArray([0, 0], default))
            : new(name, shape, () => Contained(() =>
            {
                source.IsCut = !isMatlab;
                return isMatlab
                    ? Hdf5Values.Read(dataset, source.Options).Transpose()
                    : Hdf5Values.Read(dataset, source.Options, source.Options.Part);
            }));
    }

    private Variable DescribeSparse(string name, IH5Group group, int rows)
    {
        int columns = Hdf5Values.ShapeOf(group.Dataset("jc")).Max() - 1;
        DenseArray Part(string part) => group.LinkExists(part) ? Hdf5Values.Read(group.Dataset(part), source.Options) : new([0], default);
        return group.LinkExists("data") && group.Dataset("data").Type.Class == H5DataTypeClass.Compound
            ? Variable.Unusable(name, [rows, columns], "complex")
            : new(name, [rows, columns], () => Contained(() =>
                    SparseArray.FromColumns(
                        source.Options.AdmitRows(rows),
                        columns,
                        Indices(Part("jc")),
                        Indices(Part("ir")),
                        Part("data").Values.Span)))
            {
                Kind = "sparse",
            };
    }
}
