using Microsoft.CodeAnalysis;

namespace Pnt.Architecture.Tests;

/// <summary>The shape that docs/architecture.md describes.</summary>
public class LayerTests
{
    [Theory]
    [InlineData("Pnt.Cli", ". Commands Paper Reports Output Inputs Jobs Files CommandLine Text")]
    [InlineData("Pnt.Native", "Inversions Parts Interop")]
    [InlineData(
        "Pnt.Solver",
        "Scans Deblurring Problems Inversion Results Frames Reconstruction Sinograms Outer Flaws Tuning Solving Posterior Methods " +
        "Evidence Krylov Stationary Operators Priors Noise Wording Sharing Options Basics")]
    [InlineData("Pnt.Kernels", "Patches Projection Toeplitz Convolution Sparse Dense . Threading Memory Simd")]
    [InlineData("Pnt.IO", ". Hdf5 Matlab MatrixMarket Npy Fits Mrc Tiff Images Text Binary Arrays")]
    public void A_folder_refers_only_to_those_below_it(string name, string topToBottom)
    {
        SourceProject project = SourceProject.Named(name);
        List<string> order = [.. topToBottom.Split(' ')];
        SourceProject.Use[] between = Array.FindAll(project.Uses, use => use.TypeFolder is not null && use.TypeFolder != use.Folder);

        Assert.Equal(order.Order(), project.Folders.Order());
        Assert.NotEmpty(between);
        AssertNone(between.Where(use => order.IndexOf(use.TypeFolder!) < order.IndexOf(use.Folder)));
    }

    [Theory]
    [InlineData("Pnt.Solver")]
    [InlineData("Pnt.Cli")]
    public void Nothing_tests_the_type_of_an_operator_a_prior_or_a_noise(string name)
    {
        static bool IsPart(INamedTypeSymbol? type) => type is not null &&
            (type.Name is "LinearOperator" or "Covariance" or "NoiseModel" || type.Interfaces.Any(face => face.Name == "ILinearMap") ||
                IsPart(type.BaseType));
        SourceProject.Use[] tests = Array.FindAll(SourceProject.Named(name).Uses, use => use.IsTypeTest);

        Assert.NotEmpty(tests);
        AssertNone(tests.Where(use => IsPart(use.Type)));
    }

    [Theory]
    [InlineData("Pnt.Cli", "Paper")]
    [InlineData("Pnt.Native", "Parts")]
    public void A_front_end_solves_only_through_an_inversion(string name, string folderThatLooksInside)
    {
        SourceProject.Use[] uses = SourceProject.Named(name).Uses;

        Assert.Contains(uses, use => use.Type.Name == "Inversion");
        AssertNone(uses.Where(use => use.Type.Name is "Tuning" or "InverseSolver" or "Posterior" or "NoiseModel" or "Covariance" &&
            use.Folder != folderThatLooksInside));
    }

    private static void AssertNone(IEnumerable<SourceProject.Use> uses)
    {
        string[] lines = [.. uses.Select(use => use.ToString()).Distinct()];
        Assert.True(lines.Length == 0, string.Join('\n', lines));
    }
}
