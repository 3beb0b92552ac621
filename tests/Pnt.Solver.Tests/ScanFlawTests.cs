namespace Pnt.Solver.Tests;

/// <summary>Each flaw of a real scan is modelled, so that it costs little, or else named with its cure.</summary>
public class ScanFlawTests
{
    private static readonly Scanned Clean = Scanned.Of();
    private static readonly double CleanError = Clean.Error();
    private static readonly double[] Chance = Numbers.Normal(64, 5);

    [Fact]
    public void A_good_scan_has_no_flaw_and_no_warning()
    {
        Scanned scan = Scanned.Of();

        InversionResult result = scan.Run();

        Assert.Empty(scan.Warnings);
        Assert.Empty(result.Frames[0].Flaws.Describe());
        Assert.InRange(CleanError, 0, 0.06);
    }

    [Theory]
    [InlineData("gain", 1.6)]
    [InlineData("dead", 1.2)]
    [InlineData("zinger", 1.1)]
    [InlineData("blocked", 1.2)]
    [InlineData("flickers", 1.3)]
    public void A_flaw_is_named_and_costs_little(string flaw, double mostFactor)
    {
        Scanned scan = Flawed(flaw);

        InversionResult result = scan.Run();

        Assert.Contains(flaw, Assert.Single(result.Frames[0].Flaws.Describe()));
        Assert.Empty(scan.Warnings);
        Assert.InRange(scan.Error(result), 0, mostFactor * CleanError);
        InversionResult trusting = scan.Run(new() { SetsOutliersAside = false, ModelsRings = false });
        Assert.True(trusting.Frames[0].Solve.ResidualSquared > 1.2 * result.Frames[0].Solve.ResidualSquared);
    }

    [Fact]
    public void What_is_set_aside_is_marked_where_it_lies()
    {
        Scanned scan = Flawed("zinger") with { Settings = new() { Angles = new(null, 0, -180) } };

        InversionResult result = scan.Run(new() { KeepsResidual = true });

        Assert.Equal([7 * 64 + 30, 33 * 64 + 12, 33 * 64 + 13], Enumerable.Range(0, scan.Data.Length).Where(i => result.SetAside[i]));
        Assert.Equal((3, scan.Data.Length - 3), (result.Frames[0].SetAsideCount, result.Frames[0].ObservedCount));
        Numbers.AssertClose(Numbers.Dot(result.Residual, result.Residual), result.Frames[0].Solve.ResidualSquared, 1e-9);
    }

    [Fact]
    public void A_noise_that_is_given_wrongly_gets_a_warning()
    {
        Scanned scan = Scanned.Of();

        scan.Run(new() { NoiseStd = 0.2 });

        Assert.Equal(WarningKind.NoiseDisagrees, Assert.Single(scan.Warnings).Kind);
    }

    [Fact]
    public void A_cones_rows_share_their_flicker()
    {
        double[] clean = Scanned.Noisy(Balls.Usual.Project(Balls.Spread(24, 360), 64, rows: 6, source: 200));
        ScanSettings cone = new() { Angles = new(null, 0, 360), Beam = Beam.Cone, SourceToAxis = 200, SourceToDetector = 200 };
        Scanned scan = new(Balls.Usual, [24, 6, 64], [.. clean.Select((value, i) => value + 0.07 * Chance[i / 64 / 6])], cone);

        FrameResult frame = scan.Run().Frames[0];

        Assert.InRange(frame.Flaws.Flicker, 0.04, 0.1);
        Assert.InRange(frame.Solve.ResidualSquared / frame.ObservedCount, 0, 1.5);
    }

    [Fact]
    public void A_gaussian_prior_names_the_flaw_that_it_cannot_model()
    {
        Scanned scan = Clean.With((view, _, value) => value + 0.1 * Chance[view]);

        scan.Run(new() { Prior = Prior.Smooth });

        Assert.Matches("flickers.*Prior=auto", Assert.Single(scan.Warnings).Message);
    }

    [Fact]
    public void An_object_may_be_wider_than_the_view_or_than_the_image()
    {
        Scanned wide = Scanned.Of(balls: new([(2, 0, 0, 47, 0.015), .. Balls.Usual.Items[1..]]));

        InversionResult result = wide.Run();

        Assert.True(result.Frames[0].Flaws.IsTruncated);
        Assert.InRange(wide.Error(result), 0, 0.15);
        Assert.InRange((Clean with { Settings = Clean.Settings with { Size = 30 } }).Error(), 0, CleanError);
    }

    [Theory]
    [InlineData(SolverMethod.PntAdaptive)]
    [InlineData(SolverMethod.Fbp)]
    public void An_offset_detector_sees_twice_as_far_over_a_full_turn(SolverMethod method)
    {
        Scanned scan = Scanned.Of(views: 120, range: 360, detectors: 40, center: 30.7);
        scan = scan with { Settings = scan.Settings with { FindsCenter = true } };

        InversionOptions options = new() { Solver = new() { Method = method } };

        InversionResult result = scan.Run(options);

        Assert.InRange(result.Shape[0], 62, 63);
        Assert.Empty(result.Frames[0].Flaws.Describe());

        // A half turn of a whole detector has nearly the same rays.
        Scanned whole = Scanned.Of(center: 30.7) with { Settings = Clean.Settings with { Center = 30.7, Size = result.Shape[0] } };
        Assert.InRange(scan.Error(result), 0, 1.3 * whole.Error(whole.Run(options)));
    }

    [Theory]
    [InlineData(360)]
    [InlineData(180)]
    public void A_last_view_that_repeats_the_first_ends_the_range(double range)
    {
        double[] data = Scanned.Noisy(Balls.Usual.Project([.. Balls.Spread(24, range), range], 64));
        Scanned scan = new(Balls.Usual, [25, 64], data, new() { Angles = new(null, 0, range) });
        Scanned stepped = new(Balls.Usual, [25, 64], data, new() { Angles = new(null, 0, range) { Step = range / 24 } });

        Numbers.AssertClose(stepped.Run().Solution, scan.Run().Solution, 1e-4);

        Assert.Equal(WarningKind.LastViewRepeats, Assert.Single(scan.Warnings).Kind);
        Assert.Empty(stepped.Warnings);
    }

    [Fact]
    public void An_axis_that_is_elsewhere_or_that_drifts_is_named()
    {
        Scanned shifted = Scanned.Of(views: 90, range: 360, center: 35);
        double[] slices =
            [.. Enumerable.Range(0, 9).SelectMany(slice => Scanned.Of(views: 90, range: 360, center: 29.5 + slice / 2.0).Data)];
        Scanned tilted = new(Balls.Usual, [9, 90, 64], slices, shifted.Settings with { Order = StackOrder.Sinograms, FindsCenter = true });

        shifted.Run();
        tilted.Run(new() { Solver = new() { Method = SolverMethod.Fbp } });

        Assert.Equal([WarningKind.AxisElsewhere, WarningKind.ResidualNotWhite], shifted.Warnings.Select(warning => warning.Kind));
        Assert.Contains("axis at 35.0", shifted.Warnings[0].Message);
        Assert.Matches(@"drifts from 30.0 in slice 1 to 33.0 in slice 7", Assert.Single(tilted.Warnings).Message);
    }

    [Fact]
    public void Raw_counts_are_recognized_and_their_air_serves_as_a_flat()
    {
        Scanned counts = Clean.With((view, _, value) => Math.Round(100 + 5000 * (1 + 0.07 * Chance[view]) * Math.Exp(-value)));
        ShapedArray dark = ShapedArray.Of(100);

        counts.Run(new() { Solver = new() { Method = SolverMethod.Fbp } });

        Assert.Contains(counts.Warnings, warning => warning.Kind == WarningKind.CountsWithoutFlat);
        Assert.InRange((counts with { Settings = Clean.Settings with { FindsFlat = true, Dark = dark } }).Error(), 0, 1.25 * CleanError);
    }

    private static Scanned Flawed(string flaw) => Clean.With((view, detector, value) => flaw switch
    {
        "gain" => value + 0.02 * Chance[detector] + (detector == 24 ? 0.25 : 0),
        "dead" => detector == 19 ? 3 : detector == 45 ? 0 : value,
        "zinger" => (view, detector) is (7, 30) or (33, 12) or (33, 13) ? -2.5 : value,
        "blocked" => view is 0 or (>= 20 and < 24) ? 4 + Chance[detector] / 5 : value,
        _ => value + 0.07 * Chance[view],
    });
}
