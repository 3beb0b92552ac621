namespace Pnt.IO.Tests;

public abstract class FileTest : IDisposable
{
    private protected TemporaryFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static void AssertArray(int[] shape, double[] values, DataArray array)
    {
        Assert.Equal(shape, array.Shape.ToArray());
        Assert.Equal(values, array.ToDense().Values.ToArray());
    }

    protected DataArray Read(string name, byte[] bytes, string part = "") => ArrayFile.Read(Folder.Save(name, bytes) + part);

    protected DataArray Read(string name, string text, string part = "") => ArrayFile.Read(Folder.Save(name, text) + part);

    protected static void AssertRefused(string cause, Func<object?> action) =>
        Assert.Contains(cause, Assert.Throws<ArrayFileException>(action).Message);
}
