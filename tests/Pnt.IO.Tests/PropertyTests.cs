using System.IO.Compression;
using System.Text;
using CsCheck;

namespace Pnt.IO.Tests;

public class PropertyTests : FileTest
{
    private static readonly ReadOptions Small = new() { MemoryLimit = 1 << 20 };

    [Theory]
    [InlineData(".npy", 0, 4)]
    [InlineData(".mat", 2, 4)]
    [InlineData(".fits", 1, 4)]
    [InlineData(".csv", 1, 2)]
    [InlineData(".tif", 2, 4)]
    [InlineData(".png", 2, 2)]
    [InlineData(".h5", 0, 4)]
    public void Each_writer_round_trips(string extension, int leastAxes, int mostAxes)
    {
        Gen.Select(Gen.Int[extension == ".csv" ? 2 : 1, 7].Array[leastAxes, mostAxes], Gen.Double.Array[32]).Holds(60, c =>
        {
            double[] pool = [.. c.Item2, double.NaN, double.NegativeInfinity, double.Epsilon, 1.234, 1000];
            double[] values =
            [
                .. Enumerable
                        .Range(0, (int)Shapes.Count(c.Item1))
                        .Select(i => pool[i * 7 % pool.Length])
                        .Select(value =>
                            extension switch
                            {
                ".tif" => (float)Math.Clamp(value, -1e38, 1e38),
                ".png" => (ushort)BitConverter.DoubleToInt64Bits(value),
                _ => value,
            })];

            ArrayFile.Write(Folder["a" + extension], new(c.Item1, values) { IntegerDepth = 16 });

            AssertArray(c.Item1, values, ArrayFile.Read(Folder["a" + extension]));
        });
    }

    [Theory]
    [InlineData(".npy")]
    [InlineData(".tif")]
    [InlineData(".mrc")]
    [InlineData(".h5")]
    [InlineData(".fits")]
    public void A_part_is_the_same_as_that_of_the_whole(string extension)
    {
        DenseArray whole = new([5, 6, 7], Enumerable.Range(0, 210).Select(i => (double)i).ToArray());
        ArrayFile.Write(Folder["a" + extension], whole);

        Gen.Select(Gen.Int[0, 2], Gen.Int[0, 2], Gen.Int[0, 3]).Holds(30, c =>
        {
            AxisRange part = new(c.Item1, c.Item2, c.Item3);

            AssertArray(
                part.Cut(whole.Shape), part.Cut(whole).Values.ToArray(), ArrayFile.Read(Folder["a" + extension], new() { Part = part }));
        });
    }

    [Theory]
    [InlineData("a.npy", "", true)]
    [InlineData("a.npz", "", true)]
    [InlineData("deflated.npz", "", true)]
    [InlineData("a.mat", ":s.inner.b", true)]
    [InlineData("a.mat", ":A", true)]
    [InlineData("deflated.mat", ":A", true)]
    [InlineData("level4.mat", ":S", true)]
    [InlineData("a.fits", "", true)]
    [InlineData("a.tif", "", true)]
    [InlineData("a.png", "", true)]
    [InlineData("a.mrc", "", true)]
    [InlineData("a.bmp", "", true)]
    [InlineData("a.pgm", "", true)]
    [InlineData("zstd.tif", "", true)]
    [InlineData("a.ome.tif", "", true)]
    [InlineData("a.mtx.gz", "", true)]
    [InlineData("a.mtx", "", false)]
    [InlineData("a.csv", "", false)]
    [InlineData("a.csv", ":y", false)]
    public void A_truncated_or_mutated_file_gives_a_value_or_a_clear_error_in_bounded_memory(string name, string part, bool showsTruncation)
    {
        byte[] sample = Sample(name);
        double[] whole = TryRead(name, sample, part)!;
        Assert.NotEmpty(whole);

        Gen.Int[0, sample.Length - 1].Holds(120, length =>
        {
            double[]? values = TryRead(name, sample[..length], part);
            Assert.True(values is null || !showsTruncation || values.SequenceEqual(whole), "A truncated file was misread.");
        });
        Gen<byte> bytes = Gen.OneOf(Gen.Byte, Gen.Byte[0, 1], Gen.Const((byte)0x7F), Gen.Const((byte)0xFF), Gen.Byte[(byte)'0', (byte)'9']);
        Gen.Select(Gen.Int[0, Math.Min(sample.Length, 600) - 1], bytes).Array[1, 4].Holds(500, changes =>
        {
            byte[] mutated = [.. sample];
            Array.ForEach(changes, change => mutated[change.Item1] = change.Item2);
            TryRead(name, mutated, part);
        });
    }

    [Fact]
    public void The_decoders_of_chunks_and_tiles_fill_their_buffer_or_refuse()
    {
        Gen.Select(Gen.Byte.Array[0, 40], Gen.Int[0, 2], Gen.Int[0, 33]).Holds(2000, c =>
        {
            Action[] decoders =
            [
                () => Assert.InRange(Unpacking.Lzf(c.Item1, new byte[64]), 0, 64),
                () => Assert.InRange(Unpacking.Zstd([0x28, 0xB5, 0x2F, 0xFD, .. c.Item1], new byte[64]), 0, 64),
                () => Rice.Decode(c.Item1, 1 << c.Item2, c.Item3, new double[64]),
            ];

            Assert.All(decoders, decode => Assert.True(Record.Exception(decode) is null or FormatException));
        });
    }

    private double[]? TryRead(string name, byte[] bytes, string part)
    {
        string path = Folder.Save(name, bytes);
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            DataArray array = ArrayFile.Read(path + part, Small);
            return ((array as SparseArray)?.Values ?? array.ToDense().Values).ToArray();
        }
        catch (ArrayFileException refusal)
        {
            Assert.StartsWith(path, refusal.Message);
            return null;
        }
        finally
        {
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 64 * Small.MemoryLimit);
        }
    }

    private byte[] Sample(string name)
    {
        byte[] market = Encoding.ASCII.GetBytes(
            "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 3\n1 1 1.5\n3 1 -2e3\n3 2 4\n");
        switch (name)
        {
            case "a.npz" or "deflated.npz":
                return NumpySamples.Sparse("csc", name == "a.npz" ? CompressionLevel.NoCompression : CompressionLevel.Optimal);
            case "a.mat" or "deflated.mat":
                return MatlabSamples.Mixed(isCompressed: name != "a.mat");
            case "level4.mat":
                return MatlabSamples.Level4();
            case "a.bmp":
                return Sdcb.SimdCodecs.Bmp.BmpEncoder.Encode([.. Enumerable.Range(0, 48).Select(i => (byte)i)], 4, 4, 3);
            case "a.pgm":
                return [.. "P5 3 2 999\n"u8, 0, 1, 0, 2, 0, 3, 1, 0, 2, 0, 3, 0];
            case "zstd.tif":
                return TiffSamples.Zstd([1, 1, 1, 9, 255, 255], width: 3);
            case "a.ome.tif":
                Metadata ome = new() { Axes = "ZCYX", Dialect = TiffDialect.Ome };
                ArrayFile.Write(Folder[name], new([2, 2, 1, 5], Numbers.Uniform(20, 1)) { Metadata = ome });
                return File.ReadAllBytes(Folder[name]);
            case "a.mtx":
                return market;
            case "a.csv":
                return Encoding.UTF8.GetBytes("Run 7\n\"x\";y\n1,5;2\n\n3;\"4,25\"\n# end\n5;6e-1\n");
            case "a.mtx.gz":
                var packed = new MemoryStream();
                using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
                {
                    gzip.Write(market);
                }

                return packed.ToArray();
            default:
                ArrayFile.Write(Folder[name], new([4, 5], Numbers.Uniform(20, 1)));
                return File.ReadAllBytes(Folder[name]);
        }
    }
}
