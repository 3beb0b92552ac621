using Sdcb.SimdCodecs.Abstractions;

namespace Pnt.IO;

/// <summary>Turns a picture from one of the codecs into an array.</summary>
internal static class DecodedImage
{
    public static DenseArray Read<TDecoder>(Source source, byte[] bytes)
        where TDecoder : IImageDecoder
    {
        if (!TDecoder.TryReadInfo(bytes, out ImageInfo info))
        {
            throw Faults.Damaged("the image's header cannot be read");
        }

        // No codec packs more pixels than this into a byte: deflate's limit on one bit a pixel.
        if ((double)info.Width * info.Height > 8.0 * Streams.MaxDeflateRatio * bytes.Length)
        {
            throw Faults.Truncated($"it claims {info.Height}×{info.Width} pixels in {bytes.Length:N0} bytes");
        }

        source.Options.Admit([info.Height, info.Width, info.Channels]);

        // A photograph is turned upright, as every viewer shows it.
        using IDecodedImage image = Faults.Contained("its format", () =>
            TDecoder.Decode(bytes, new DecodeOptions { ApplyOrientation = true }));
        NumberType type = new('u', image.SampleFormat == SampleFormat.UInt8 ? 1 : 2);
        double[] samples = new double[source.Options.Admit([image.Height, image.Width, image.Channels])];
        type.Convert<double>(image.Pixels[..(samples.Length * type.Size)].ToArray(), samples);
        return Channels.WithoutAlpha([image.Height, image.Width], image.Channels, samples, type.IntegerDepth);
    }
}
