namespace Pnt.IO;

/// <summary>What a file says of an array without its values.</summary>
/// <param name="Shape">The length of each axis.</param>
/// <param name="Axes">Its attribute of that name, such as theta:y:x.</param>
/// <param name="Units">Likewise, such as rad.</param>
internal sealed record ArrayOutline(int[] Shape, string? Axes = null, string? Units = null);
