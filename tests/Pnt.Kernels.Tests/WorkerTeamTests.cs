namespace Pnt.Kernels.Tests;

public class WorkerTeamTests
{
    [Fact]
    public void Every_chunk_runs_once_on_a_worker_that_has_scratch()
    {
        using var team = new WorkerTeam(4);
        for (int round = 0; round < 3000; round++)
        {
            int[] runs = new int[round % 23];
            team.Run(
                new ActionJob((chunk, worker) => Interlocked.Add(ref runs[chunk], worker < team.WorkersFor(runs.Length) ? 1 : 9)),
                runs.Length);
            Assert.All(runs, count => Assert.Equal(1, count));
        }
    }

    [Fact]
    public void A_sleeping_worker_wakes_and_takes_part()
    {
        using var team = new WorkerTeam(2);
        using var meeting = new Barrier(2);
        Thread.Sleep(20);

        team.Run(new ActionJob((_, _) => Assert.True(meeting.SignalAndWait(TimeSpan.FromSeconds(30)))), 2);

        Assert.Equal(1, meeting.CurrentPhaseNumber);
    }

    [Fact]
    public void An_exception_reaches_the_caller_and_the_team_goes_on()
    {
        using var team = new WorkerTeam(3);
        int runs = 0;

        Assert.Throws<TimeoutException>(() => team.Run(new ActionJob((_, _) => throw new TimeoutException()), 9));
        team.Run(new ActionJob((_, _) => Interlocked.Increment(ref runs)), 9);

        Assert.Equal(9, runs);
    }

    [Fact]
    public void Callers_that_share_a_team_get_their_own_answers()
    {
        double[] x = Numbers.Uniform(50_000, 1);
        double expected = VectorPasses.Dot(Twin.One, x, x);

        Parallel.For(0, 2000, _ => Assert.Equal(expected, VectorPasses.Dot(Twin.Three, x, x)));
    }

    [Fact]
    public void A_disposed_team_or_buffer_throws()
    {
        var team = new WorkerTeam(2);
        var buffer = new AlignedBuffer<double>(4);
        team.Dispose();
        buffer.Dispose();

        Assert.Throws<ObjectDisposedException>(() => VectorPasses.Dot(team, [1], [1]));
        Assert.Throws<ObjectDisposedException>(() => buffer.Span[0]);
    }

    /// <summary>CI narrows the vectors with the runtime's switches, and names the width it expects, so a dead switch is noticed.</summary>
    [Fact]
    public void The_vector_width_is_the_expected_one()
    {
        string? widest = Environment.GetEnvironmentVariable("PNT_TEST_MAX_VECTOR_BITS");

        Assert.InRange(Simd.VectorBits, 64, widest is null ? 512 : int.Parse(widest, null));
    }

    private readonly struct ActionJob(Action<int, int> action) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> => action(chunk, worker);
    }
}
