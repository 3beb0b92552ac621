namespace Pnt.Kernels;

/// <summary>Up to four taps, from a row and column on, one step apart in the direction of the block. The last is always Tap3.</summary>
internal readonly record struct TapRun(int Row, int Column, double Tap0, double Tap1, double Tap2, double Tap3)
{
    public const int MaxLength = 4;
}
