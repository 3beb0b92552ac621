namespace Pnt.Solver;

/// <summary>What is known of a blurred array's axes.</summary>
internal enum AxisRoles
{
    /// <summary>Nothing: colour and stacks are told from the shapes of the array and the PSF.</summary>
    Guessed,

    /// <summary>The last holds red, green and blue.</summary>
    Color,

    /// <summary>All are blurred, and the PSF has as many.</summary>
    AllBlurred,
}
