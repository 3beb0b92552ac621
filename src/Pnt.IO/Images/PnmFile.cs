using System.Text;
using System.Text.RegularExpressions;
using Sdcb.SimdCodecs.Pnm;

namespace Pnt.IO;

/// <summary>Netpbm's PGM and PPM, as text or as bytes.</summary>
internal static partial class PnmFile
{
    private const int LongestHeader = 2048;

    public static bool Matches(ReadOnlySpan<byte> start) => start is [(byte)'P', ..] && HeaderOf(start).Success;

    public static DataArray Read(Source source)
    {
        byte[] bytes = source.ReadAllBytes();
        DenseArray picture = DecodedImage.Read<PnmImageDecoder>(source, bytes);

        // The decoder stretches a 12-bit camera's counts over 16 bits. That loses nothing, and is undone here.
        double scale = int.Parse(HeaderOf(bytes).Groups[1].Captures[^1].Value, null) / (Math.Pow(2, picture.IntegerDepth) - 1);
        return scale == 1 ? picture : new(picture.Shape, Array.ConvertAll(picture.Values.ToArray(), level => Math.Round(scale * level)))
        {
            IntegerDepth = picture.IntegerDepth,
            IsColor = picture.IsColor,
        };
    }

    private static Match HeaderOf(ReadOnlySpan<byte> bytes) =>
        Header().Match(Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, LongestHeader)]));

    [GeneratedRegex(@"^P[2356](?:(?>\s|#[^\r\n]*)+([0-9]{1,9})){3}\s")]
    private static partial Regex Header();
}
