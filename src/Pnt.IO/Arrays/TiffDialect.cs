namespace Pnt.IO;

/// <summary>Whose description a TIFF file has.</summary>
internal enum TiffDialect
{
    /// <summary>None, or tifffile's JSON.</summary>
    Plain,
    ImageJ,
    Ome,
}
