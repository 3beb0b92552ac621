namespace Pnt.Solver;

/// <summary>What is known of the prior for an <see cref="Inversion"/>: all of it, or its kind alone. It needs no grid yet.</summary>
public sealed class Prior
{
    private const string NoSmoothness = "The Matérn kernel needs its smoothness, as in matern:nu=1.5.";

    internal static readonly (string Kind, string[] Names)[] Kinds =
    [
        ("gaussian", ["l", "nugget", "wrap"]),
        ("exponential", ["l", "nu", "nugget", "wrap"]),
        ("matern", ["l", "nu", "nugget", "wrap"]),
        ("identity", []),
        ("smooth", []),
        ("auto", []),
        ("tv", []),
        ("l1", []),
        ("patches", []),
        ("roughness", []),
        ("edges", []),
    ];

    private readonly string _name;

    private Prior(string name) => _name = name;

    /// <summary>Independent unknowns: standard Tikhonov regularization.</summary>
    public static Prior Identity { get; } = new("identity");

    /// <summary>A Gaussian prior with everything learned: its smoothness, its length and its mean.</summary>
    public static Prior Smooth { get; } = new("smooth");

    /// <summary>
    /// The best that there is for the data. It also picks the noise's law, the bounds and the treatment of outliers, unless they are
    /// given, and may improve between versions.
    /// </summary>
    public static Prior Auto { get; } = new("auto") { Kind = PriorKind.Auto };

    /// <summary>The sum of the lengths of the forward differences, for scenes that are flat between sharp edges.</summary>
    public static Prior TotalVariation { get; } = new("tv") { Kind = PriorKind.TotalVariation };

    /// <summary>Σ|x|, for solutions that are mostly zero.</summary>
    public static Prior L1 { get; } = new("l1") { Kind = PriorKind.Sparse };

    /// <summary>For photographs: what was learned of their 8 × 8 patches.</summary>
    public static Prior Patches { get; } = new("patches") { Kind = PriorKind.Patches };

    /// <summary>Good's roughness, for bright things on a dark ground, such as fluorescence, stars and spectral lines.</summary>
    public static Prior Roughness { get; } = new("roughness") { Kind = PriorKind.Roughness };

    /// <summary>For X-ray scans: the total variation on the region that the views see, in a few tens of passes.</summary>
    public static Prior Edges { get; } = new("edges") { Kind = PriorKind.Edges };

    /// <summary>
    /// The kernel, or null for a prior that has none, or whose length is still to be learned. In a result, a prior that is not Gaussian
    /// has the kernel that was learned on the way to it.
    /// </summary>
    public CovarianceKernel? Kernel { get; private init; }

    /// <summary>Whether the kernel's length came from data.</summary>
    public bool IsLearned { get; private init; }

    internal PriorKind Kind { get; private init; }

    /// <summary>The kind of kernel whose length is to be learned.</summary>
    internal CovarianceKernel? Family { get; private init; }

    /// <summary>A length for each axis, of which the kernel has the least. Empty if it serves for all.</summary>
    internal double[] Lengths { get; private init; } = [];

    internal Covariance? Covariance { get; private init; }

    internal ReadOnlyMemory<double> Matrix { get; private init; }

    /// <summary>That of a method which has no prior.</summary>
    internal static Prior None { get; } = new("none") { Kind = PriorKind.Edges };

    private static Prior[] Named => [Identity, Smooth, Auto, TotalVariation, L1, Patches, Roughness, Edges];

    /// <summary>A kernel on the grid of the unknowns.</summary>
    /// <param name="kernel">The correlation as a function of distance.</param>
    public static Prior Of(CovarianceKernel kernel)
    {
        ArgumentNullException.ThrowIfNull(kernel);
        return new($"{kernel}") { Kernel = kernel };
    }

    /// <summary>A covariance that you have made, and that you dispose.</summary>
    /// <param name="covariance">It has one row for each of the model's unknowns, those of any margin included.</param>
    public static Prior Of(Covariance covariance)
    {
        ArgumentNullException.ThrowIfNull(covariance);
        return new("covariance") { Covariance = covariance };
    }

    /// <summary>A prior as the command's <c>--prior</c> takes it. A kernel with no length has it learned from the data.</summary>
    /// <param name="text">Such as <c>matern:nu=2.5</c>, <c>exponential:l=4</c>, <c>gaussian:l=2x8x8</c> or <c>tv</c>.</param>
    /// <exception cref="ArgumentException">The text names no prior.</exception>
    public static Prior Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        Spec spec = Spec.Parse(text, Kinds);
        if (Array.Find(Named, prior => prior._name == spec.Kind) is { } named)
        {
            return named;
        }

        double[]? lengths = spec.List("l");
        double length = lengths?.Min() ?? 1;
        double nugget = spec["nugget"] ?? 0;
        CovarianceKernel kernel = spec.Kind switch
        {
            "gaussian" => CovarianceKernel.Gaussian(length, nugget),
            "exponential" => CovarianceKernel.Exponential(length, spec["nu"] ?? 1, nugget),
            _ => CovarianceKernel.Matern(length, spec["nu"] ?? throw new ArgumentException(NoSmoothness), nugget),
        };
        if (spec["wrap"] is { } gap and not 0)
        {
            kernel = kernel.Wrapped(double.IsInteger(gap) ? (int)gap : 0);
        }

        return lengths switch
        {
            null => new(text) { Family = kernel },
            [_] => Of(kernel),
            _ => new(text) { Kernel = kernel, Lengths = lengths },
        };
    }

    /// <summary>The prior as <see cref="Parse"/> takes it, unless it is a covariance of your own.</summary>
    public override string ToString() => _name;

    internal static Prior OfLearned(CovarianceKernel kernel, PriorKind kind = PriorKind.Gaussian) =>
        new(kind == PriorKind.Gaussian ? $"{kernel}" : Named.First(prior => prior.Kind == kind)._name)
        {
            Kernel = kernel,
            Kind = kind,
            IsLearned = true,
        };

    internal static Prior OfMatrix(ReadOnlyMemory<double> values, string name) => new(name) { Matrix = values };
}
