namespace Pnt.IO.Tests;

public class TextTests : FileTest
{
    [Theory]
    [InlineData("1 2 3\n4 5 6\n")]
    [InlineData("# comment\n1, 2, 3\r\n\r\n4, 5, 6e0 # end")]
    public void Rows_of_numbers_make_a_matrix(string text) => AssertArray([2, 3], [1, 2, 3, 4, 5, 6], Read("a.txt", text));

    [Fact]
    public void One_column_is_a_vector() => AssertArray([3], [1, double.NaN, double.NegativeInfinity], Read("a.txt", "1\nNaN\n-Inf\n"));

    [Theory]
    [InlineData("1 2\n3 4\n5\n", "line 3")]
    [InlineData("1 2\n3 x\n5 6\n", "'x'")]
    [InlineData("# nothing\n", "no numbers")]
    public void Faults_are_named(string text, string cause) => AssertRefused(cause, () => Read("a.txt", text));
}
