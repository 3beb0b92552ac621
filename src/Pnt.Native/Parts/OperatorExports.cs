using static Pnt.Native.Pointers;

namespace Pnt.Native;

internal static unsafe class OperatorExports
{
    private delegate void Product<T>(T model, ReadOnlySpan<double> input, Span<double> output);

    [UnmanagedCallersOnly(EntryPoint = "pnt_operator_dense")]
    public static int Dense(int rows, int columns, double* values, nint* created) =>
        Handles.Create(created, () => LinearOperator.Dense(rows, columns, Borrow(values, (long)rows * columns), Library.Team));

    [UnmanagedCallersOnly(EntryPoint = "pnt_operator_sparse")]
    public static int Sparse(int rows, int columns, int* rowStarts, int* columnIndices, double* values, nint* created) =>
        Handles.Create(created, () =>
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(rows, 1);
            Span<int> starts = Span(rowStarts, rows + 1L);
            return LinearOperator.Sparse(columns, starts, Span(columnIndices, starts[^1]), Span(values, starts[^1]), Library.Team);
        });

    [UnmanagedCallersOnly(EntryPoint = "pnt_operator_blur")]
    public static int Blur(int rank, int* shape, double* psf, int* psfShape, int boundary, nint* created) => Handles.Create(created, () =>
    {
        int[] lengths = Span(psfShape, KernelStruct.CheckedRank(rank)).ToArray();
        long taps = lengths.Aggregate(1L, (product, length) => checked(product * length));
        return new BlurOperator(Span(shape, rank), Span(psf, taps), lengths, (Boundary)boundary, team: Library.Team);
    });

    [UnmanagedCallersOnly(EntryPoint = "pnt_operator_callback")]
    public static int Callback(int rows, int columns, nint apply, nint applyTranspose, void* context, nint* created) =>
        Handles.Create(created, () => apply != 0 && applyTranspose != 0
            ? new CallbackOperator(rows, columns, apply, applyTranspose, context)
            : throw new ArgumentException("A product is NULL. Give both the model and its transpose."));

    [UnmanagedCallersOnly(EntryPoint = "pnt_operator_preconditioned")]
    public static int Preconditioned(nint model, nint precondition, void* context, nint* created) =>
        Handles.Create(created, () => precondition != 0
            ? new PreconditionedOperator(Handles.Get<LinearOperator>(model), precondition, context)
            : throw new ArgumentException("'precondition' is NULL."));

    [UnmanagedCallersOnly(EntryPoint = "pnt_operator_nonlinear")]
    public static int Nonlinear(int rows, int columns, nint forward, nint jacobian, double* start, void* context, nint* created) =>
        Handles.Create(created, () => forward != 0 && jacobian != 0
            ? new Linearization(new CallbackModel(rows, Span(start, columns), forward, jacobian, context))
            : throw new ArgumentException("A callback is NULL. Give both the model and its Jacobian."));

    [UnmanagedCallersOnly(EntryPoint = "pnt_jacobian_mismatch")]
    public static int JacobianMismatch(nint model, double* x, double* mismatch) => Errors.Catching(() =>
    {
        Linearization nonlinear = Handles.Get<Linearization>(model);
        nonlinear.Forget();
        To(mismatch) = nonlinear.Model.JacobianMismatch(Optional(x, nonlinear.Columns));
    });

    [UnmanagedCallersOnly(EntryPoint = "pnt_apply")]
    public static int Apply(nint model, double* input, double* output) =>
        Map<LinearOperator>(model, input, output, toData: true, (a, x, y) => a.Apply(x, y));

    [UnmanagedCallersOnly(EntryPoint = "pnt_apply_transpose")]
    public static int ApplyTranspose(nint model, double* input, double* output) =>
        Map<LinearOperator>(model, input, output, toData: false, (a, y, x) => a.ApplyTranspose(y, x));

    [UnmanagedCallersOnly(EntryPoint = "pnt_adjoint_mismatch")]
    public static int AdjointMismatch(nint model, double* mismatch) =>
        Errors.Catching(() => To(mismatch) = Handles.Get<LinearOperator>(model).AdjointMismatch());

    [UnmanagedCallersOnly(EntryPoint = "pnt_blur_solution_shape")]
    public static int SolutionShape(nint blur, int* shape) => Errors.Catching(() =>
    {
        ReadOnlySpan<int> lengths = Handles.Get<BlurOperator>(blur).SolutionShape;
        lengths.CopyTo(Span(shape, lengths.Length));
    });

    [UnmanagedCallersOnly(EntryPoint = "pnt_blur_copy_frame")]
    public static int CopyFrame(nint blur, double* solution, double* frame) =>
        Map<BlurOperator>(blur, solution, frame, toData: true, (a, x, y) => a.CopyFrame(x, y));

    [UnmanagedCallersOnly(EntryPoint = "pnt_blur_extend_frame")]
    public static int ExtendFrame(nint blur, double* frame, double* solution) =>
        Map<BlurOperator>(blur, frame, solution, toData: false, (a, y, x) => a.ExtendFrame(y, x));

    private static int Map<T>(nint model, double* input, double* output, bool toData, Product<T> product)
        where T : LinearOperator => Errors.Catching(() =>
        {
            T a = Handles.Get<T>(model);
            product(a, Span(input, toData ? a.Columns : a.Rows), Span(output, toData ? a.Rows : a.Columns));
        });
}
