using BitMiracle.LibTiff.Classic;

namespace Pnt.IO;

/// <summary>Opens LibTiff on a stream. It reports errors to a global handler and carries on, so they are caught and thrown here.</summary>
internal static class TiffSession
{
    static TiffSession() => Tiff.SetErrorHandler(new Handler());

    public static Tiff Open(Stream stream, string mode) =>
        Tiff.ClientOpen(nameof(Pnt), mode, stream, new KeptOpen()) ?? throw Faults.Damaged("its TIFF directory cannot be read");

    private sealed class KeptOpen : TiffStream
    {
        public override void Close(object clientData)
        {
        }
    }

    /// <summary>Other users of the library in this process keep its usual behaviour.</summary>
    private sealed class Handler : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
            if (IsOthers(tif))
            {
                base.ErrorHandler(tif, method, format, args);
                return;
            }

            throw new InvalidDataException(string.Format(null, format, args).Replace($"{nameof(Pnt)}: ", "", StringComparison.Ordinal));
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
            if (IsOthers(tif))
            {
                base.WarningHandler(tif, method, format, args);
            }
        }

        private static bool IsOthers(Tiff? tif) => tif?.FileName() != nameof(Pnt);
    }
}
