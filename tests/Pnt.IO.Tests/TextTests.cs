using System.Text;

namespace Pnt.IO.Tests;

public class TextTests : FileTest
{
    private static readonly double[] Table = [1.5, -2, 1234.5, 0.25, 5, 6];

    [Theory]
    [InlineData("1.5 -2\n1234.5\t.25\n  5 6e0")]
    [InlineData("# comment\r1.5, -2\r\r1234.5, 0.25 # remark\r5, 6\r\u001A")]
    [InlineData("Decay, run 7\n\ntime (ms),\"signal, raw\"\r\n1.5,\u22122\r\n\"1,234.5\",0.25\r\n\r\n5,6\r\n,\r\n")]
    [InlineData("sep=;\nt;s;\n1,5;-2;\n1.234,5;0,25;\n5;6;\n")]
    [InlineData("t\ts\n1,5\t-2\n1 234,5\t2,5E-1\n5\t6\nEnd of data\n")]
    [InlineData("1,5 -2\n1234,5 0,25\n5 6\n")]
    [InlineData("\"1,5\",-2\n\"1234,5\",\"0,25\"\n5,6\n")]
    [InlineData(",0,1\n0,1.5,-2\n1,1234.5,0.25\n2,5,6\n")]
    [InlineData("x,remark,y\n\uFF11.\uFF15,fine,-2\n1234.5,\"so, so\",0.25\n5,fine,6\n")]
    [InlineData("% Fortran\n 0.15D+01 -0.2D+01\n 0.12345D+04 0.25D+00\n 5. 6.\n")]
    public void A_table_is_the_same_however_it_is_saved(string text) => AssertArray([3, 2], Table, Read("a.csv", text));

    [Fact]
    public void Any_common_encoding_is_read_with_or_without_its_mark()
    {
        const string Text = "t (µs),s\n1,2\n3,4\n";
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1 })
        {
            AssertArray([2], [1, 3], Read("a.csv", [.. encoding.GetPreamble(), .. encoding.GetBytes(Text)], ":t (µs)"));
            AssertArray([2], [1, 3], Read("a.csv", encoding.GetBytes(Text), ":t (µs)"));
        }
    }

    [Theory]
    [InlineData("date,Signal\n2026-01-02,1.5\n2026-01-03,\n2026-01-04,NA\n2026-01-05,-Inf\n", ":signal")]
    [InlineData("# t signal\n1 1.5\n2 nan\n3 NaN\n4 -inf\n", ":signal")]
    [InlineData("1;1,5\n2;#N/A\n3;\n4;-Infinity\n", ":1")]
    public void A_column_is_picked_by_name_or_number_and_gaps_are_NaN(string text, string column) =>
        AssertArray([4], [1.5, double.NaN, double.NaN, double.NegativeInfinity], Read("a.csv", text, column));

    [Theory]
    [InlineData("signal\n1.5\n\n2.5\n3.5\n\n", "", "1.5 NaN 2.5 3.5")]
    [InlineData("signal\n\n1.5\n2.5\n3.5\n", "", "NaN 1.5 2.5 3.5")]
    [InlineData("signal\nNA\n#N/A\n1.5\n\"\"\n", "", "NaN NaN 1.5 NaN")]
    [InlineData("1.5\n\n2.5\n\n3.5\n", "", "1.5 2.5 3.5")]
    [InlineData("1.5\n2.5\n\n# more\n\n3.5\n", "", "1.5 2.5 3.5")]
    [InlineData("t,s\nNA,NA\n,\n1,2\n,\n3,4\n,\n", ":s", "NaN NaN 2 NaN 4")]
    [InlineData(",,\n,1.5,2\n,3.5,4\n", "", "1.5 2 3.5 4")]
    [InlineData("0,1,2\n1.5,2.0,3e-05\n", "", "1.5 2 3e-5")]
    [InlineData("0\n1.5\n2.0\n", "", "1.5 2")]
    [InlineData("0\n1.5\n2.5\n", "", "0 1.5 2.5")]
    [InlineData("0,1,2\n3,4,5\n", "", "0 1 2 3 4 5")]
    [InlineData("\"a\" \"b\"\n\"1\" 1.5 2.5\n\"2\" 3.5 4.5\n", ":a", "1.5 3.5")]
    [InlineData("a b\n1 1.5 2.5\n2 3.5 4.5\n", "", "1.5 2.5 3.5 4.5")]
    [InlineData("a b\n7 1.5 2.5\n9 3.5 4.5\n", ":a", "1.5 3.5")]
    [InlineData("0,1,2\n17,200,5\n3,4,90\n8,1,1\n", "", "17 200 5 3 4 90 8 1 1")]
    [InlineData("0,1,2\n1,0,1\n2,1,0\n3,2,1\n", "", "0 1 2 1 0 1 2 1 0 3 2 1")]
    [InlineData("Spectrum\n1 1.5\n2 3.5\n", "", "1 1.5 2 3.5")]
    public void No_sample_is_lost_or_gained(string text, string column, string expected) => Assert.Equal(
        expected.Split(' ').Select(number => double.Parse(number, null)), Read("a.csv", text, column).ToDense().Values.ToArray());

    [Fact]
    public void A_first_row_that_counts_is_written_so_that_it_stays_data()
    {
        double[] values = [0, 1, 2, 0.5, 1.5, 2.5];

        ArrayFile.Write(Folder["a.csv"], new([2, 3], values));

        AssertArray([2, 3], values, ArrayFile.Read(Folder["a.csv"]));
    }

    [Fact]
    public void A_line_may_end_anywhere_among_its_pieces()
    {
        foreach (int padding in Enumerable.Range(0, 8))
        {
            string row = new string(' ', padding) + string.Join(',', Enumerable.Repeat("7", 16_382));

            AssertArray([2, 16_382], [.. Enumerable.Repeat(7.0, 2 * 16_382)], Read("a.csv", $"{row}\r\n{row}"));
        }
    }

    [Theory]
    [InlineData("signal\n1,5\n2,25\n", new[] { 1.5, 2.25 })]
    [InlineData("1,5\n2\n", new[] { 1.5, 2 })]
    [InlineData("1,05\n2,25\n", new[] { 1.05, 2.25 })]
    [InlineData("x,y\n1,5\n2,25\n", new[] { 1.0, 5, 2, 25 })]
    public void A_comma_on_every_line_is_read_by_the_evidence(string text, double[] expected) =>
        Assert.Equal(expected, Read("a.csv", text).ToDense().Values.ToArray());

    [Theory]
    [InlineData("1 2\n3 4\n5\n", "line 3 has 1 values")]
    [InlineData("1 2\n3 x\n5 6\n", "line 2 has 'x'")]
    [InlineData("1.2.3\n4\n5\n", "line 1 has '1.2.3'")]
    [InlineData("1,2O\n3,4\n5,6\n", "line 1 has '2O'")]
    [InlineData("t,s\n1,2\nsecond,table\n3,4\n", "line 3")]
    [InlineData("1,234\t5\n2,500\t6\n", "decimals or thousands")]
    [InlineData("t,s\n#DIV/0!,1\n2,3\n4,5\n", "line 2 has '#DIV/0!'")]
    [InlineData("t,s\nabout 1,2\n3,4\n5,6\n", "line 2 has 'about 1'")]
    [InlineData("# nothing\n", "no numbers")]
    public void Faults_are_named(string text, string cause) => AssertRefused(cause, () => Read("a.txt", text));
}
