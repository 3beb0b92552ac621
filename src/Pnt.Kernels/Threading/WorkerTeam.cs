using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.Intrinsics.X86;

namespace Pnt.Kernels;

/// <summary>Persistent threads that run the kernels without allocating. Results have the same bits on a team of any size.</summary>
/// <remarks>
/// A team may be shared between threads. It serves one caller at a time; a caller that finds it busy does its own work alone.
/// </remarks>
public sealed unsafe class WorkerTeam : IDisposable
{
    /// <summary>The largest team.</summary>
    public const int MaxThreadCount = 1024;

    // Waking a thread costs more than a small product, so a worker spins across the gaps within a solve.
    private static readonly long SpinTicks = Stopwatch.Frequency / 4000;

    // Taking over another's chunk drags its data between caches and back, which pays only in a job that lasts this long.
    private static readonly long PatienceTicks = Stopwatch.Frequency / 25_000;
    private static readonly Lazy<WorkerTeam> SharedTeam = new(() => new(Math.Min(Environment.ProcessorCount, MaxThreadCount), true));

    private readonly WorkerSlot[] _slots;
    private readonly AutoResetEvent[] _alarms;
    private readonly Thread[] _threads;
    private readonly bool _isShared;
    private int _isBusy;
    private ExceptionDispatchInfo? _failure;
    private volatile bool _isDisposed;

    /// <summary>Starts a team. The calling thread counts as one of its members.</summary>
    /// <param name="threadCount">From 1 to <see cref="MaxThreadCount"/>.</param>
    public WorkerTeam(int threadCount)
        : this(threadCount, false)
    {
    }

    private WorkerTeam(int threadCount, bool isShared)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threadCount, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(threadCount, MaxThreadCount);
        _isShared = isShared;
        _slots = new WorkerSlot[threadCount];
        _alarms = new AutoResetEvent[threadCount - 1];
        _threads = new Thread[threadCount - 1];
        for (int i = 0; i < _threads.Length; i++)
        {
            int worker = i + 1;
            _alarms[i] = new AutoResetEvent(false);
            _threads[i] = new Thread(() => Serve(worker)) { IsBackground = true, Name = "Pnt worker" };
            _threads[i].Start();
        }
    }

    /// <summary>The team used wherever none is given, with a thread for each core. Disposing it does nothing.</summary>
    public static WorkerTeam Shared => SharedTeam.Value;

    /// <summary>The number of threads, the caller included.</summary>
    public int ThreadCount => _slots.Length;

    /// <summary>Stops the threads. Whatever still uses the team throws <see cref="ObjectDisposedException"/>.</summary>
    public void Dispose()
    {
        if (_isShared || _isDisposed)
        {
            return;
        }

        _isDisposed = true;
        while (Interlocked.Exchange(ref _isBusy, 1) != 0)
        {
            Thread.Yield();
        }

        for (int i = 0; i < _threads.Length; i++)
        {
            _alarms[i].Set();
            _threads[i].Join();
            _alarms[i].Dispose();
        }

        Volatile.Write(ref _isBusy, 0);
    }

    /// <summary>How many workers can take part in a job of this many chunks, and so need scratch memory.</summary>
    internal int WorkersFor(int chunkCount) => Math.Clamp(chunkCount, 1, ThreadCount);

    /// <summary>Runs every chunk of a job, and returns when all are done.</summary>
    internal void Run<TJob>(TJob job, int chunkCount)
        where TJob : struct, IJob
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);

        // The job is a parameter, so it stays put on this stack while the workers read it.
        void* address = Unsafe.AsPointer(ref job);
        if (WorkersFor(chunkCount) > 1 && Interlocked.Exchange(ref _isBusy, 1) == 0)
        {
            Share(&Invoke<TJob>, address, chunkCount);
            return;
        }

        for (int chunk = 0; chunk < chunkCount; chunk++)
        {
            Invoke<TJob>(address, chunk, 0);
        }
    }

    internal void RunSingles<TJob>(TJob job, int chunkCount)
        where TJob : struct, ISinglesJob => Run(new SinglesJob<TJob>(job), chunkCount);

    private static void Invoke<TJob>(void* job, int chunk, int worker)
        where TJob : struct, IJob
    {
        if (Simd.IsWide)
        {
            Unsafe.AsRef<TJob>(job).Run<Lanes512>(chunk, worker);
        }
        else
        {
            Unsafe.AsRef<TJob>(job).Run<LanesNative>(chunk, worker);
        }
    }

    /// <summary>One turn of a spin loop. Now and then it offers the core, in case there are more threads than cores.</summary>
    private static void Pause(int turn)
    {
        // Rarely enough that no system call lands in the gaps within a small solve.
        if (turn % 2048 == 0)
        {
            Thread.Yield();
        }
        else if (X86Base.IsSupported)
        {
            X86Base.Pause();
        }
        else
        {
            Thread.SpinWait(1);
        }
    }

    private void Share(delegate*<void*, int, int, void> invoke, void* job, int chunkCount)
    {
        // Contiguous shares keep each part of a vector in the same core's cache from one kernel to the next.
        int active = WorkersFor(chunkCount);
        for (int worker = 0; worker < active; worker++)
        {
            ref WorkerSlot slot = ref _slots[worker];
            slot.Invoke = invoke;
            slot.Job = job;
            slot.ActiveCount = active;
            slot.Next = (int)((long)chunkCount * worker / active);
            slot.End = (int)((long)chunkCount * (worker + 1) / active);
        }

        for (int worker = 1; worker < active; worker++)
        {
            Interlocked.Exchange(ref _slots[worker].State, WorkerSlot.Posted);
            if (Volatile.Read(ref _slots[worker].IsAsleep) != 0 && Interlocked.Exchange(ref _slots[worker].IsAsleep, 0) != 0)
            {
                _alarms[worker - 1].Set();
            }
        }

        long helpFrom = Stopwatch.GetTimestamp() + PatienceTicks;
        Drain(ref _slots[0], 0);
        for (int worker = 1; worker < active; worker++)
        {
            bool hasHelped = false;
            for (int turn = 1; Volatile.Read(ref _slots[worker].State) != WorkerSlot.Idle; turn++)
            {
                if (!hasHelped && turn % 16 == 1 && Stopwatch.GetTimestamp() > helpFrom)
                {
                    // A worker that never got going is not waited for: its chunks are now done.
                    Drain(ref _slots[worker], 0);
                    Interlocked.CompareExchange(ref _slots[worker].State, WorkerSlot.Idle, WorkerSlot.Posted);
                    hasHelped = true;
                }

                Pause(turn);
            }
        }

        ExceptionDispatchInfo? failure = _failure;
        _failure = null;
        Volatile.Write(ref _isBusy, 0);
        failure?.Throw();
    }

    /// <summary>Has a worker run whatever is left of a share.</summary>
    private void Drain(ref WorkerSlot slot, int worker)
    {
        try
        {
            while (Volatile.Read(ref slot.Next) < slot.End)
            {
                int chunk = Interlocked.Increment(ref slot.Next) - 1;
                if (chunk < slot.End)
                {
                    slot.Invoke(slot.Job, chunk, worker);
                }
            }
        }
        catch (Exception exception)
        {
            _failure = ExceptionDispatchInfo.Capture(exception);
        }
    }

    private void Serve(int worker)
    {
        ref WorkerSlot slot = ref _slots[worker];
        while (true)
        {
            if (!SpinUntilPosted(ref slot))
            {
                if (_isDisposed)
                {
                    return;
                }

                Interlocked.Exchange(ref slot.IsAsleep, 1);
                if (Volatile.Read(ref slot.State) != WorkerSlot.Posted)
                {
                    _alarms[worker - 1].WaitOne();
                }
            }
            else if (Interlocked.CompareExchange(ref slot.State, WorkerSlot.Running, WorkerSlot.Posted) == WorkerSlot.Posted)
            {
                long helpFrom = Stopwatch.GetTimestamp() + PatienceTicks;
                Drain(ref slot, worker);
                for (int i = 1; i < slot.ActiveCount && Stopwatch.GetTimestamp() > helpFrom; i++)
                {
                    Drain(ref _slots[(worker + i) % slot.ActiveCount], worker);
                }

                Volatile.Write(ref slot.State, WorkerSlot.Idle);
            }
        }
    }

    private static bool SpinUntilPosted(ref WorkerSlot slot)
    {
        long deadline = Stopwatch.GetTimestamp() + SpinTicks;
        for (int turn = 1; Volatile.Read(ref slot.State) != WorkerSlot.Posted; turn++)
        {
            if (turn % 64 == 0 && Stopwatch.GetTimestamp() > deadline)
            {
                return false;
            }

            Pause(turn);
        }

        return true;
    }
}
