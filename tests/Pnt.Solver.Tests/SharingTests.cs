namespace Pnt.Solver.Tests;

/// <summary>Jobs that ranks share, against the same jobs in one process.</summary>
public class SharingTests
{
    private static readonly ScanGeometry Cone = new()
    {
        Degrees = Balls.Spread(20, 360),
        Detectors = 50,
        Size = 50,
        Rows = 9,
        CenterRow = 1.5,
        SourceToAxis = 90,
        SourceToDetector = 90,
    };

    private static readonly double[] ConeData =
        Scanned.Noisy(Balls.Usual.Project(Balls.Spread(20, 360), 50, rows: 9, source: 90, centerRow: 1.5));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(7)]
    public void Sums_gatherings_and_medians_are_the_same_on_every_rank(int count)
    {
        double[][] own = [.. Enumerable.Range(0, count).Select(rank => Numbers.Normal(150_000, rank))];
        float[] Sets(int rank) => [.. own[rank][..(3 * rank)].Select((value, i) => i < rank ? float.NaN : (float)value)];

        var found = ThreadRanks.Run(count, (ranks, _) =>
        {
            double[] sums = [.. own[ranks.Rank]], first = [.. own[ranks.Rank]];
            ranks.Sum(sums);
            ranks.Broadcast<double>(first);
            return (Sums: sums, First: first, Ranks: ranks.All(ranks.Rank), Medians: SharedMedians.Of(Sets(ranks.Rank), 3, ranks));
        });

        float Median(int set) => Ranks.Median([.. Enumerable.Range(0, count).SelectMany(rank => Sets(rank).Skip(set * rank).Take(rank))]);
        Numbers.AssertClose([.. own[0].Select((_, i) => own.Sum(values => values[i]))], found[0].Sums, 1e-14);
        Assert.All(found, each =>
        {
            Assert.True(found[0].Sums.SequenceEqual(each.Sums) && own[0].SequenceEqual(each.First));
            Assert.Equal(Enumerable.Range(0, count), each.Ranks);
            Assert.Equal([0, Median(1), Median(2)], each.Medians);
        });
    }

    [Fact]
    public void One_process_finds_the_medians_that_ranks_do()
    {
        float[] values = [.. Numbers.Normal(3 * 41, 1).Select((value, i) => i < 41 || i % 7 == 0 ? float.NaN : (float)value)];

        float[][] shared = ThreadRanks.Run(2, (ranks, _) => SharedMedians.Of(ranks.IsFirst ? values : [], 3, ranks));

        Assert.Equal(shared[1], SharedMedians.Of(values, 3, Communicator.Alone));
    }

    [Fact]
    public void A_split_matrix_passes_the_adjoint_test_and_learns_as_a_whole_one()
    {
        const int Rows = 60, Columns = 40;
        double[] matrix = [.. Enumerable.Range(0, Rows * Columns).Select(i => Math.Exp(-Math.Pow(i / Columns / 1.5 - i % Columns, 2) / 9))];
        double[] data = [.. Numbers.Normal(Rows, 1).Select((noise, i) => 5 * Math.Sin(i / 7.0) + 0.1 * noise)];
        Interval[] parts = Interval.InTurn([25, 0, 35]);
        InversionOptions options = new() { FindsErrorBars = true };
        using LinearOperator whole = LinearOperator.Dense(Rows, Columns, matrix);
        InversionResult alone = Inversion.Run(whole, data, options);

        InversionResult[] shared = ThreadRanks.Run(3, (ranks, team) =>
        {
            Interval own = parts[ranks.Rank];
            Memory<double> rows = matrix.AsMemory(own.Start * Columns, own.Count * Columns);
            using var model = LinearOperator.SplitByRows(own.IsEmpty ? null : LinearOperator.Dense(own.Count, Columns, rows, team), ranks);
            Assert.InRange(model.AdjointMismatch(), 0, 1e-13);
            return Inversion.Run(model, data, options);
        });

        Assert.Equal($"{alone.Prior}", $"{shared[0].Prior}");
        Numbers.AssertClose(alone.Solution, shared[0].Solution, 1e-4);
        Numbers.AssertClose(alone.StandardDeviation, shared[0].StandardDeviation, 1e-4);
        Assert.All(shared, each => Assert.Equal(shared[0].Solution, each.Solution));
    }

    [Theory]
    [InlineData(2, SolverMethod.PntAdaptive)]
    [InlineData(9, SolverMethod.PntAdaptive)]
    [InlineData(4, SolverMethod.Fbp)]
    public void A_cone_with_one_row_for_each_rank_or_more_is_that_of_one_process(int count, SolverMethod method)
    {
        InversionOptions options = new()
        {
            Prior = Prior.Auto,
            KeepsSamples = true,
            SampleCount = 1,
            KeepsResidual = true,
            Mask = ConeData.Select((_, i) => i % 97 == 0 ? 0.0 : 1).ToArray(),
            Solver = new() { Method = method, Tolerance = 0.01, Truth = Balls.Usual.Volume(50, 9) },
        };
        using LinearOperator whole = LinearOperator.Tomography(Cone);
        InversionResult alone = Inversion.Run(whole, ConeData, options);

        InversionResult[] shared = ThreadRanks.Run(count, (ranks, team) =>
        {
            using LinearOperator model = LinearOperator.Tomography(Cone, team);
            return Inversion.Run(model, ConeData, options with { Communicator = ranks });
        });

        Assert.All(shared, each => AssertSame(alone, each, 1e-3));
        Numbers.AssertClose(alone.RelativeError!.Value, shared[^1].RelativeError!.Value, 1e-4);
    }

    [Theory]
    [InlineData(2, 3)]
    [InlineData(3, 1)]
    [InlineData(8, 3)]
    public void A_stack_is_learned_once_and_solved_again_into_the_same_result(int count, int channels)
    {
        double[] data = [.. Numbers.Normal(6 * 90, 1).Select((noise, i) => Math.Sin(i / channels / 9.0) + 0.1 * noise)];
        InversionOptions options = new() { Channels = channels, KeepsSamples = true, SampleCount = 2, KeepsResidual = true };
        InversionResult Twice(Communicator? ranks, WorkerTeam? team)
        {
            using BlurOperator blur = new([90], [0.25, 0.5, 0.25], [3], team: team);
            using Inversion inversion = new(blur, options with { Communicator = ranks });
            InversionResult first = inversion.Solve(Numbers.Normal(data.Length, 2).Zip(data, (a, b) => a + 9 * b).ToArray());
            Assert.Same(first, inversion.Solve(data, first));
            return first;
        }

        InversionResult alone = Twice(null, null);

        Assert.All(ThreadRanks.Run(count, Twice), each => AssertSame(alone, each, 1e-12));
    }

    [Theory]
    [InlineData("edges")]
    [InlineData("exponential:l=4")]
    public void One_ranks_cancellation_stops_all_at_the_same_step(string prior)
    {
        InversionResult[] shared = ThreadRanks.Run(3, (ranks, team) =>
        {
            using CancellationTokenSource source = new();
            using LinearOperator model = LinearOperator.Tomography(Cone, team);
            void Observe(InversionProgress progress)
            {
                if (ranks.Rank == 1 && progress.Iteration.Step == 2)
                {
                    source.Cancel();
                }
            }

            InversionOptions options = new() { Prior = Prior.Parse(prior), NoiseStd = 0.02, Communicator = ranks };
            return Inversion.Run(model, ConeData, options, Observe, ranks.Rank == 1 ? source.Token : default);
        });

        Assert.All(shared, each => Assert.Equal((SolveStatus.Cancelled, 3), (each.Status, each.Frames[0].Solve.Iterations)));
    }

    [Fact]
    public void A_cancelled_stack_keeps_the_frames_before_and_is_NaN_after()
    {
        double[] data = [.. Numbers.Normal(6 * 90, 1).Select((noise, i) => Math.Sin(i / 9.0) + 0.1 * noise)];

        InversionResult[] shared = ThreadRanks.Run(2, (ranks, team) =>
        {
            using BlurOperator blur = new([90], [0.25, 0.5, 0.25], [3], team: team);
            using CancellationTokenSource source = new();
            InversionOptions options = new() { Communicator = ranks };
            return Inversion.Run(blur, data, options, progress => (progress.Frame == 4 ? source : null)?.Cancel(), source.Token);
        });

        Assert.All(shared, each => Assert.Equal((SolveStatus.Cancelled, 5), (each.Status, each.Frames.Count)));
        Assert.All(shared[1].Solution[..360], value => Assert.True(double.IsFinite(value)));
        Assert.All(shared[1].Solution[450..], value => Assert.True(double.IsNaN(value)));
    }

    [Fact]
    public void A_cone_past_the_limits_of_one_process_is_posed_as_shares()
    {
        ScanSettings scan =
            new() { Beam = Beam.Cone, Angles = new(null, 0, 360), SourceToAxis = 4000, SourceToDetector = 4000, Size = 1500 };

        Problem[] problems = ThreadRanks.Run(3, (ranks, team) =>
        {
            Workshop workshop =
                new(Vocabulary.CSharp, team, MemoryBudget.ForJob(long.MaxValue, Vocabulary.CSharp), _ => { }) { Ranks = ranks };
            ShapedArray Read(int first, int rows) => new([4, rows, 8], Numbers.Uniform(4 * rows * 8, first));
            return ScanProblem.Pose(Read, new([4, 1200, 8], scan, workshop), scan, mayStream: true, workshop);
        });

        Assert.All(problems, problem =>
            Assert.Equal((1200L * 1500 * 1500, 400 * 1500 * 1500), (problem.UnknownCount, problem.Model.Columns)));
        InversionOptions options = problems[0].Complete(new() { Communicator = problems[0].Model.Traits.Share!.Ranks }, new());
        Assert.Same(problems[0], problems[0].SuitedTo(options));
        Assert.Contains(
            "the limit", Assert.Throws<SettingException>(() => problems[0].SuitedTo(options with { Prior = Prior.Smooth })).Message);
    }

    private static void AssertSame(InversionResult expected, InversionResult actual, double tolerance)
    {
        Assert.Equal((expected.Status, $"{expected.Prior}"), (actual.Status, $"{actual.Prior}"));
        Assert.Equal(expected.Frames.Count, actual.Frames.Count);
        Assert.Equal(expected.Frames[^1].ObservedCount, actual.Frames[^1].ObservedCount);
        Assert.Equal(expected.SetAside, actual.SetAside);
        Numbers.AssertClose(expected.Solution, actual.Solution, tolerance);
        Numbers.AssertClose(expected.StandardDeviation, actual.StandardDeviation, tolerance);
        Numbers.AssertClose(expected.Samples, actual.Samples, tolerance);
        Numbers.AssertClose(expected.Residual, actual.Residual, tolerance);
    }
}
