namespace Pnt.Solver;

/// <summary>The slices that a rank wants of an image which the ranks share. An image that is whole is used where it lies.</summary>
internal readonly unsafe struct FetchedSlices : IDisposable
{
    /// <summary>All ranks call this together. They need say what each wants only if the image is split.</summary>
    public FetchedSlices(GridPart part, float* image, Interval[] wanted, WorkerTeam team)
    {
        ConeShare share = part.Share;
        Layout = part.Layout;
        Values = image;
        if (share.IsSplit)
        {
            Layout = ScanLayout.OfPart(Layout.Scan, wanted[share.Ranks.Rank], wanted[share.Ranks.Rank], rows: default);
            Copy = new(Layout.ImageLength);
            Values = Copy.Pointer;
            Strands.OfImage(part.Layout, image).Move(share.Slices, Strands.OfImage(Layout, Values), wanted, adds: false, share.Ranks, team);
        }
    }

    public ScanLayout Layout { get; }

    public float* Values { get; }

    private AlignedBuffer<float>? Copy { get; }

    public void Dispose() => Copy?.Dispose();
}
