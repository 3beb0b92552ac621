namespace Pnt.IO.Tests;

public class AtomicFileTests : FileTest
{
    [Fact]
    public void A_failed_write_leaves_the_old_file_and_nothing_else()
    {
        string path = Folder.Save("x.npy", "old");

        var failure = Assert.Throws<ArrayFileException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("No space left on device");
        }));

        Assert.Contains("x.npy: No space left", failure.Message);
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal(["x.npy"], Folder.Names);
    }

    [Fact]
    public void Checking_a_destination_names_its_fault_and_leaves_nothing()
    {
        ArrayFile.CheckWritable(Folder["x.npy"], [3]);

        Assert.Contains(
            "folder does not exist",
            Assert.Throws<ArrayFileException>(() => ArrayFile.CheckWritable(Folder["no/x.npy"], [3])).Message);
        Assert.Contains("one picture", Assert.Throws<ArrayFileException>(() => ArrayFile.CheckWritable(Folder["x.png"], [3])).Message);
        Assert.Contains("extension", Assert.Throws<ArrayFileException>(() => ArrayFile.CheckWritable(Folder["x.bmp"], [3, 3])).Message);
        Assert.Empty(Folder.Names);
    }
}
