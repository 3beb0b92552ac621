using static Pnt.Native.Pointers;

namespace Pnt.Native;

/// <summary>Tuning, solving and the posterior.</summary>
internal static unsafe class SolverExports
{
    [UnmanagedCallersOnly(EntryPoint = "pnt_constant_mean")]
    public static int ConstantMean(nint model, nint noise, double* data, double* mean) => Errors.Catching(() =>
    {
        var a = Handles.Get<LinearOperator>(model);
        To(mean) = Tuning.ConstantMean(a, Handles.Get<NoiseModel>(noise), Span(data, a.Rows));
    });

    [UnmanagedCallersOnly(EntryPoint = "pnt_rounding_noise")]
    public static int RoundingNoise(int size, double* data, double* standardDeviation) =>
        Errors.Catching(() => To(standardDeviation) = Tuning.RoundingNoise(Span(data, size)));

    [UnmanagedCallersOnly(EntryPoint = "pnt_learn_prior")]
    public static int LearnPrior(
        nint model,
        nint noise,
        double* data,
        double* priorMean,
        OptionsStruct* options,
        nint cancellation,
        KernelStruct* kernel,
        double* psfError) =>
        Errors.Catching(() =>
        {
            var a = Handles.Get<LinearOperator>(model);
            KernelStruct given = To(kernel);
            SolverOptions settings = OptionsStruct.Read(options);
            LearnedPrior learned = Tuning.LearnPrior(
                a,
                Handles.Get<NoiseModel>(noise),
                Span(data, a.Rows),
                given.Grid(),
                Optional(priorMean, a.Columns),
                given.ToFamily(),
                given.Spacings(),
                psfError is null ? settings : settings with { PsfError = null },
                Handles.Token(cancellation));
            kernel->Adopt(learned.Kernel);
            Optional(psfError, 1).Fill(learned.PsfError);
        });

    [UnmanagedCallersOnly(EntryPoint = "pnt_solver_create")]
    public static int Create(nint model, nint prior, nint noise, OptionsStruct* options, nint* created) => Handles.Create(created, () =>
            new HeldSolver(
                Handles.Get<LinearOperator>(model),
                Handles.Get<Covariance>(prior),
                Handles.Get<NoiseModel>(noise),
                OptionsStruct.Read(options)));

    [UnmanagedCallersOnly(EntryPoint = "pnt_solve")]
    public static int Solve(nint solver, double* data, double* priorMean, nint cancellation, double* solution, ResultStruct* result)
    {
        // A closure would allocate on every solve.
        try
        {
            var held = Handles.Get<HeldSolver>(solver);
            var (rows, columns) = (held.Model.Rows, held.Model.Columns);
            To(result) = new(
                held.Solve(Span(data, rows), Span(solution, columns), Optional(priorMean, columns), Handles.Token(cancellation)));
            return 0;
        }
        catch (Exception failure)
        {
            return Errors.Record(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "pnt_posterior")]
    public static int Uncertainty(nint solver, int count, nint cancellation, double* standardDeviation, double* samples, int* status) =>
        Errors.Catching(() =>
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
            var held = Handles.Get<HeldSolver>(solver);
            int size = held.Model.Columns;
            CancellationToken token = Handles.Token(cancellation);
            To(status) = 0;
            *status = (int)held.WithPosterior(posterior => Sample(posterior, size, count, standardDeviation, samples, token));
        });

    private static SolveStatus Sample(
        Posterior posterior, int size, int count, double* standardDeviation, double* samples, CancellationToken cancellationToken)
    {
        int taken = 0;
        Span<double> NextSample() => Span(samples + (long)taken++ * size, size);

        SolveStatus worst = SolveStatus.Converged;
        if (standardDeviation is not null)
        {
            Action<ReadOnlySpan<double>>? keep = samples is null ? null : draw => draw.CopyTo(NextSample());
            worst = posterior.StandardDeviation(Span(standardDeviation, size), count, keep, cancellationToken).Status;
        }

        while (samples is not null && taken < count && worst != SolveStatus.Cancelled)
        {
            SolveStatus drawn = posterior.SampleDeviation(taken, NextSample(), cancellationToken);
            worst = drawn == SolveStatus.Converged ? worst : drawn;
        }

        return worst;
    }
}
