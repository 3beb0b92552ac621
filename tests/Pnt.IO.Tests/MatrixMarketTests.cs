namespace Pnt.IO.Tests;

public class MatrixMarketTests : FileTest
{
    [Theory]
    [InlineData("array real general\n% by columns\n2 2\n1\n2\n3\n4\n", new double[] { 1, 3, 2, 4 })]
    [InlineData("array integer symmetric\n2 2\n1\n2\n3\n", new double[] { 1, 2, 2, 3 })]
    [InlineData("array real skew-symmetric\n2 2\n5\n", new double[] { 0, -5, 5, 0 })]
    [InlineData("coordinate real general\r\n\r\n 2\t2  3\r\n1 2 1.5D0\r\n2 1 -2\r\n1 2 1", new double[] { 0, 2.5, -2, 0 })]
    [InlineData("coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", new double[] { 1, 1, 1, 0 })]
    [InlineData("Coordinate Real Skew-Symmetric\n2 2 1\n2 1 3\n", new double[] { 0, -3, 3, 0 })]
    public void Each_kind_gives_the_whole_matrix(string text, double[] expected) =>
        AssertArray([2, 2], expected, Read("a.mtx", "%%MatrixMarket matrix " + text));

    [Theory]
    [InlineData("coordinate complex general\n1 1 1\n1 1 1 0\n", "complex")]
    [InlineData("coordinate real general\n2 2 2\n1 1 1\n", "truncated")]
    [InlineData("coordinate real general\n2 2 2000000000\n1 1 1\n", "truncated")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", "line 4 goes past")]
    [InlineData("coordinate real general\n2 2 1\n0 1 1\n", "indices run from 1 to 2")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1 1\n", "line 3")]
    [InlineData("array real symmetric\n2 3\n1\n", "not square")]
    public void Faults_are_named(string text, string cause) => AssertRefused(cause, () => Read("a.mtx", "%%MatrixMarket matrix " + text));
}
