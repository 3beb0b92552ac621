// Deblurs a video frame by frame. The prior is learned on the first frame, and the others allocate nothing.
using System.Diagnostics;
using System.Numerics.Tensors;
using Pnt.Gallery;
using Pnt.Kernels;
using Pnt.Solver;

const int Side = 128, Frames = 30;
const double Sigma = 0.005;

Picture psf = Psfs.Shake(size: 11, seed: 1);
using var blur = new BlurOperator([Side, Side], psf.Values.Span, [psf.Rows, psf.Columns], Boundary.Periodic);
using var inversion = new Inversion(blur, new() { NoiseStd = Sigma, Solver = new() { Tolerance = 1e-2 } });
InversionResult? result = null;

ReadOnlySpan<double> satellite = Phantoms.Satellite(Side).Values.Span;
double[] scene = new double[blur.Columns], frame = new double[blur.Rows];
var random = new Random(1);
double errorBefore = 0, errorAfter = 0;
long allocated = 0, start = Stopwatch.GetTimestamp();

for (int index = 0; index < Frames; index++)
{
    // The camera: the scene drifts up by a row in each frame, and is blurred and made noisy.
    satellite[(index * Side)..].CopyTo(scene);
    satellite[..(index * Side)].CopyTo(scene.AsSpan(^(index * Side)));
    blur.Apply(scene, frame);
    foreach (ref double pixel in frame.AsSpan())
    {
        pixel += Sigma * Math.Sqrt(12) * (random.NextDouble() - 0.5);
    }

    long before = GC.GetTotalAllocatedBytes(precise: true);
    result = inversion.Solve(frame, result);

    allocated += index == 0 ? 0 : GC.GetTotalAllocatedBytes(precise: true) - before;
    if (result.Status != SolveStatus.Converged)
    {
        Console.Error.WriteLine($"Frame {index} ended with {result.Status}.");
        return 1;
    }

    errorBefore += TensorPrimitives.Distance<double>(frame, scene) / TensorPrimitives.Norm<double>(scene) / Frames;
    errorAfter += TensorPrimitives.Distance<double>(result.Solution, scene) / TensorPrimitives.Norm<double>(scene) / Frames;
}

Console.WriteLine($"{Frames / Stopwatch.GetElapsedTime(start).TotalSeconds:F0} frames a second, with {Simd.VectorBits}-bit vectors");
Console.WriteLine($"relative error {errorBefore:F3} before and {errorAfter:F3} after");
Console.WriteLine($"{allocated} bytes allocated, on all threads");
return allocated == 0 && errorAfter < errorBefore ? 0 : 1;
