namespace Pnt.Solver;

/// <summary>What an <see cref="InversionWarning"/> is about. Later versions may add kinds.</summary>
public enum WarningKind
{
    /// <summary>A frame's status is not <see cref="SolveStatus.Converged"/>.</summary>
    NotConverged,

    /// <summary>The model explains none of the data, so the solution is the prior mean.</summary>
    ModelBlind,

    /// <summary>The data suggest another size of the noise than was given.</summary>
    NoiseDisagrees,

    /// <summary>The residual holds signal, or the noise is correlated.</summary>
    ResidualNotWhite,

    /// <summary>The data cannot tell noise from signal, so the estimate of the noise may be low.</summary>
    NoiseUnresolved,

    /// <summary>Some samples of the posterior ran out of steps.</summary>
    SamplesNotConverged,

    /// <summary>Some data are NaN, and were left out.</summary>
    MissingData,

    /// <summary>A PSF's centroid is not at its centre, which shifts the solution.</summary>
    PsfOffCenter,

    /// <summary>Much of a PSF is a flat background.</summary>
    PsfBackground,

    /// <summary>A scan's angles look like radians.</summary>
    AnglesLikeRadians,

    /// <summary>The order or the meaning of the data's axes had to be guessed.</summary>
    StackGuessed,

    /// <summary>Some of a scan's counts are not above the dark level, and were left out.</summary>
    CountsBelowDark,

    /// <summary>A sinogram looks transposed.</summary>
    SinogramTransposed,

    /// <summary>A scan's data look like raw counts, but it has no flat.</summary>
    CountsWithoutFlat,

    /// <summary>A scan's last view repeats its first, so its range of angles was taken to include its end.</summary>
    LastViewRepeats,

    /// <summary>A scan's axis is not where it was said to be.</summary>
    AxisElsewhere,

    /// <summary>A scan's axis moves from one end of the stack to the other.</summary>
    AxisDrifts,

    /// <summary>A mask, or a map of bad pixels, leaves out most of the data.</summary>
    MaskReversed,

    /// <summary>A matrix's grid looks flattened by columns.</summary>
    GridByColumns,

    /// <summary>A PSF was centred in its corner, and was moved to its middle.</summary>
    PsfInCorner,

    /// <summary>The picture comes out sharper with the PSF turned by 180°.</summary>
    PsfTurned,

    /// <summary>A PSF's values largely cancel, so scaling them to sum 1 may not be meant.</summary>
    PsfLikeWavelet,

    /// <summary>A PSF was resampled to the data's pixels.</summary>
    PsfResampled,

    /// <summary>A PSF's channels were averaged, or were matched to the data's by a guess.</summary>
    PsfChannels,
}
