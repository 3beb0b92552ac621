namespace Pnt.Solver;

/// <summary>What one sinogram of a scan shows without a solve. That of a cone is the row that its source faces.</summary>
/// <param name="Flaws">Its flaws.</param>
/// <param name="Noise">The deviation of its noise.</param>
/// <param name="Length">That of the exponential kernel which fits the object, in the unit of the grid's spacing.</param>
/// <param name="IsSigned">Whether it is clearly negative in places.</param>
internal readonly record struct ScanSurvey(ScanFlaws Flaws, double Noise, double Length, bool IsSigned)
{
    /// <summary>Null unless the model is a scan, and its frames lie whole in the data.</summary>
    public static ScanSurvey? Of(Plan plan, ReadOnlySpan<double> data, int frame)
    {
        if (plan.Model.Scan is not { } scan || plan.DataLayout.IsScattered)
        {
            return null;
        }

        Coverage coverage = new(scan.Degrees);
        ScanRows rows = new(plan, scan, coverage);
        double unit = rows.UnitOf(data, frame);
        int row = (int)Math.Clamp(Math.Round(scan.CentreRow), 0, Math.Max(scan.Rows - 1, 0));
        int owner = scan.IsCone ? Array.FindIndex(rows.Share.Rows, part => part.Contains(row)) : 0;
        ScanSurvey survey = default;
        if (owner == rows.Share.Ranks.Rank)
        {
            SinogramScreen screen = new(scan, coverage);
            rows.Read(data, frame, row, unit, screen.Sinogram);
            ScanFlaws flaws = screen.Run(isRobust: true, modelsRings: null).InUnit(unit);
            flaws = flaws with { IsTruncated = ScanGrid.WideningFor(screen.EdgeShare(rows.EdgeOf(screen.Sinogram))) > 1 };
            double length = Math.Max(CorrelationLength(screen.Sinogram) * scan.PitchAtAxis / scan.PixelSize, 1) * plan.Spacing.Min();
            survey = new(flaws, unit * screen.Noise.Deviation, Decimals.Rounded(length, 3), HasNegatives(screen));
        }

        return rows.Share.Ranks.All(survey)[owner];
    }

    /// <summary>
    /// The smooth prior of a large scan, or null if a search by steps is to find it. That search would take longer than the solve, only to
    /// stop at the length that steps can afford.
    /// </summary>
    public LearnedPrior? PriorFor(Plan plan)
    {
        const int FewestUnknowns = 128 * 128;
        const double AffordablePixels = 4;
        return plan.Options.Prior?.Family is null && plan.Model.Columns >= FewestUnknowns
            ? new(CovarianceKernel.Exponential(Math.Min(Length, AffordablePixels * plan.Spacing.Min())), 0)
            : null;
    }

    /// <summary>
    /// A projection of a field with the kernel exp(−r / l) has the correlation (h / l) K₁(h / l) at a lag h. This finds the lag h = l.
    /// </summary>
    private static double CorrelationLength(Sinogram sinogram)
    {
        const double CorrelationAtLength = 0.602;
        const int MostViews = 16;
        int stride = Simd.DivideUp(sinogram.Views, MostViews);
        double[] means = [.. Enumerable.Range(0, Simd.DivideUp(sinogram.Views, stride))
            .Select(index => sinogram.View(index * stride).ToArray().Average())];
        double Covariance(int lag)
        {
            double sum = 0;
            for (int view = 0; view < sinogram.Views; view += stride)
            {
                ReadOnlySpan<float> row = sinogram.View(view);
                double mean = means[view / stride];
                for (int j = lag; j < row.Length; j++)
                {
                    sum += (row[j] - mean) * (row[j - lag] - mean);
                }
            }

            return sum;
        }

        // The first lag leaves out the noise.
        double limit = CorrelationAtLength * Covariance(1);
        int length = 1;
        while (length < sinogram.Detectors && Covariance(length) > limit)
        {
            length += 1 + length / 8;
        }

        return length;
    }

    private static bool HasNegatives(SinogramScreen screen)
    {
        const double TopShare = 0.25, Deviations = 5, LeastShare = 0.03;
        double limit = -Math.Max(TopShare * screen.Top, Deviations * screen.Noise.Deviation);
        int count = 0;
        foreach (float value in screen.Sinogram.Values)
        {
            count += value < limit ? 1 : 0;
        }

        return count > LeastShare * screen.Sinogram.Values.Length;
    }
}
