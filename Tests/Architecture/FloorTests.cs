using System.Text.RegularExpressions;
using Dikin.Dense;

namespace Dikin.Tests.Architecture;

public partial class FloorTests
{
    [Test]
    public void CompiledLibraryUsesOnlyLowerFloors() =>
        Assert.That(Floors.Violations(typeof(Backend).Assembly, "Dikin"), Is.Empty);

    [Test]
    public void CheckSeesEveryWayOfReachingUp() => Assert.That(
        Floors.Violations(typeof(FloorTests).Assembly, "Dikin.Tests.Architecture.Sample"),
        Is.EquivalentTo(
            new[] { "ByBase", "BySignature", "ByCall", "ByLambda", "ByTypeArgument" }.Select(n => $"{n} uses Upper")));

    [TestCase("Kkt", "Cones", ExpectedResult = true)]
    [TestCase("Cones", "Kkt", ExpectedResult = false)]
    [TestCase("Kkt", "Presolve", ExpectedResult = false)]
    [TestCase("Sparse", "Dense", ExpectedResult = true)]
    [TestCase("Dense", "Sparse", ExpectedResult = false)]
    [TestCase("Dense", "Native", ExpectedResult = true)]
    [TestCase("Kkt", "Native", ExpectedResult = false)]
    [TestCase("Kkt", "Unlisted", ExpectedResult = false)]
    public bool RuleAllows(string user, string used) => Floors.MayUse(user, used);

    // The sources show what the assembly cannot: where a file lies, and constants, which are compiled in as values.
    [Test]
    public void EverySourceLiesOnAFloorUnderItsOwnNamespace()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(root.FullName, "solver.sln")))
        {
            root = root.Parent ?? throw new FileNotFoundException("The tests are not inside the repository.");
        }

        string library = Path.Combine(root.FullName, "Managed", "Dikin");
        string[] files =
        [
            .. Directory.EnumerateFiles(library, "*.cs", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(library, file).Replace('\\', '/'))
                .Where(file => file.Split('/')[0] is not ("bin" or "obj")),
        ];
        Assert.That(files, Does.Contain("Dense/Backends/Backend.cs"));
        Assert.That(files.CountBy(file => Path.GetDirectoryName(file)!).Where(folder => folder.Value > 25), Is.Empty);
        Assert.That(files.SelectMany(file => Faults(file, File.ReadAllText(Path.Combine(library, file)))), Is.Empty);
    }

    [TestCase("Dense/Simd/A.cs", "using Dikin.Dense;\nnamespace Dikin.Dense;", null)]
    [TestCase("Dense/Simd/A.cs", "namespace Dikin.Dense.Simd;", "is not in the namespace Dikin.Dense")]
    [TestCase("Dense/A.cs", "namespace Dikin.Sparse;", "is not in the namespace Dikin.Dense")]
    [TestCase("Tools/A.cs", "namespace Dikin.Tools;", "is in a folder that has no floor")]
    [TestCase("A.cs", "namespace Dikin;", "is in a folder that has no floor")]
    [TestCase("Dense/A.cs", "using static Dikin.Cones.Cone;\nnamespace Dikin.Dense;", "imports Cones")]
    public void SourceCheckNamesTheFault(string file, string text, string? fault) =>
        Assert.That(Faults(file, text), Is.EqualTo(fault is null ? [] : new[] { $"{file} {fault}" }));

    private static IEnumerable<string> Faults(string file, string text)
    {
        string[] parts = file.Split('/');
        string expected = parts.Length > 1 ? $"Dikin.{parts[0]}" : "Dikin";
        if (Floors.Of(parts[0]) < 0)
        {
            yield return $"{file} is in a folder that has no floor";
        }

        if (NamespaceLine().Match(text).Groups[1].Value != expected)
        {
            yield return $"{file} is not in the namespace {expected}";
        }

        foreach (string used in UsingLine().Matches(text).Select(match => match.Groups[1].Value))
        {
            if (!Floors.MayUse(parts[0], used))
            {
                yield return $"{file} imports {used}";
            }
        }
    }

    [GeneratedRegex(@"^namespace ([\w.]+)", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    [GeneratedRegex(@"^(?:global )?using (?:static |\w+ = )?Dikin\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex UsingLine();
}
