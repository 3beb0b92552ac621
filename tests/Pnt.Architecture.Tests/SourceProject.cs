using System.Collections.Concurrent;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Pnt.Architecture.Tests;

/// <summary>One of the projects in src, bound by the compiler, so that every name in it is known for what it is.</summary>
internal sealed class SourceProject
{
    private static readonly ConcurrentDictionary<string, SourceProject> Loaded = new();
    private static readonly string[] ImplicitUsings =
        ["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading"];

    private readonly string _root;

    private SourceProject(string name)
    {
        _root = Path.Combine(RepositoryRoot(), "src", name);
        XDocument project = XDocument.Load(Path.Combine(_root, $"{name}.csproj"));
        string assembly = project.Descendants("AssemblyName").SingleOrDefault()?.Value ?? name;
        IEnumerable<string> usings = ImplicitUsings.Concat(project.Descendants("Using").Select(item => item.Attribute("Include")!.Value));
        SyntaxTree[] trees =
        [
            .. Directory.EnumerateFiles(_root, "*.cs", SearchOption.AllDirectories)
                .Where(path => FolderOf(path) is not ("bin" or "obj"))
                .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path)),
        ];
        var compilation = CSharpCompilation.Create(
            assembly,
            [.. trees, CSharpSyntaxTree.ParseText(string.Concat(usings.Select(space => $"global using {space};")))],
            ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
                .Where(path => Path.GetFileNameWithoutExtension(path) != assembly)
                .Select(path => MetadataReference.CreateFromFile(path)),
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        Folders = [.. trees.Select(tree => FolderOf(tree.FilePath)).Distinct()];
        Uses = [.. trees.SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree)))];
    }

    /// <summary>The project's own root is ".".</summary>
    public string[] Folders { get; }

    public Use[] Uses { get; }

    public static SourceProject Named(string name) => Loaded.GetOrAdd(name, _ => new(name));

    private static string RepositoryRoot()
    {
        string folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "Pnt.sln")))
        {
            folder = Path.GetDirectoryName(folder)!;
        }

        return folder;
    }

    private static bool IsTypeTest(SyntaxNode name) => name.Parent switch
    {
        BinaryExpressionSyntax binary => binary.Right == name && binary.Kind() is SyntaxKind.IsExpression or SyntaxKind.AsExpression,
        var parent => parent is PatternSyntax,
    };

    private string FolderOf(string path) =>
        Path.GetRelativePath(_root, path).Split(Path.DirectorySeparatorChar) is [var top, _, ..] ? top : ".";

    private IEnumerable<Use> UsesIn(SemanticModel model)
    {
        string path = model.SyntaxTree.FilePath;
        foreach (SyntaxNode node in model.SyntaxTree.GetRoot().DescendantNodes())
        {
            if (node is not (SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax))
            {
                continue;
            }

            SymbolInfo found = model.GetSymbolInfo(node);
            ISymbol? symbol = found.Symbol ?? found.CandidateSymbols.FirstOrDefault();
            if ((symbol as INamedTypeSymbol ?? symbol?.ContainingType) is { } type)
            {
                string? home = type.Locations.FirstOrDefault()?.SourceTree?.FilePath;
                bool isTypeTest = symbol is ITypeSymbol && IsTypeTest(node);
                yield return new(Path.GetFileName(path), FolderOf(path), type, home is null ? null : FolderOf(home), isTypeTest);
            }
        }
    }

    /// <summary>A file's mention of a type or of one of its members. The type's folder is null if it is in another project.</summary>
    internal sealed record Use(string File, string Folder, INamedTypeSymbol Type, string? TypeFolder, bool IsTypeTest)
    {
        public override string ToString() => $"{Folder}/{File} uses {TypeFolder}/{Type.Name}";
    }
}
