namespace Pnt.Kernels.Tests;

public class ModalTests
{
    [Theory]
    [InlineData("1 1 1", "3 3 3")]
    [InlineData("4 7 5", "5 3 7")]
    [InlineData("3 19 70", "2 6 9")]
    [InlineData("9 33 17", "7 1 4")]
    [InlineData("2 3 21", "2 2 37")]
    [InlineData("2 4 9", "2 2 64")]
    [InlineData("3 2 301", "3 2 5")]
    public void The_modes_of_any_stencil_give_its_products(string frame, string reach)
    {
        Extent output = Parse(frame), shape = Parse(reach), input = output + shape - 1;
        Stencil stencil = Stencil.OfConvolution(Numbers.Uniform(shape.Volume, 3), shape, default);
        StencilModes modes = StencilModes.TryCreate(stencil, 1e-7)!;
        int IndexIn(int i, Extent own) =>
            (i / own.Columns / own.Rows * input.Rows + i / own.Columns % own.Rows) * input.Columns + i % own.Columns;
        void Entries(Twin.AddEntry add)
        {
            for (int i = 0; i < output.Volume * shape.Volume; i++)
            {
                var (datum, tap) = Math.DivRem(i, (int)shape.Volume);
                add(datum, IndexIn(datum, output) + IndexIn(tap, shape), stencil.Taps[tap]);
            }
        }

        Twin.AssertMatches(team => new ModalConvolution(modes, shape, output, team), (int)output.Volume, (int)input.Volume, Entries, 1e-5);
    }

    [Fact]
    public void A_cone_of_light_needs_a_small_share_of_its_taps()
    {
        Extent shape = new(15, 31, 31), frame = new(6, 20, 20);
        double Tap(int i)
        {
            double width = 1 + 0.8 * Math.Abs(i / 961 - 7);
            return Math.Exp(-Math.Pow(double.Hypot(i / 31 % 31 - 15, i % 31 - 15) / width, 3)) / (width * width);
        }

        Stencil stencil = Stencil.OfConvolution([.. Enumerable.Range(0, (int)shape.Volume).Select(Tap)], shape, new(7, 15, 15));
        StencilModes modes = StencilModes.TryCreate(stencil, 0.02)!;
        using var quick = new ModalConvolution(modes, shape, frame, Twin.Three);
        using Convolution exact = Convolution.Cropped(stencil, frame, Twin.Three);
        double[] x = Numbers.Uniform((frame + shape - 1).Volume, 1), expected = new double[frame.Volume], found = [.. expected];

        exact.Multiply(x, expected);
        quick.Multiply(x, found);

        Numbers.AssertClose(expected, found, 0.03);
        Assert.InRange(modes.TermCount * (shape.Rows + shape.Columns), 1, shape.Volume / 10);
        Assert.InRange(quick.Bytes, 1, ModalConvolution.BytesFor(modes, shape, frame, Twin.Three));
    }

    private static Extent Parse(string text) => Extent.From([.. text.Split(' ').Select(int.Parse)]);
}
