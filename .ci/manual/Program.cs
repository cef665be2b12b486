// Compiles and runs each C# block of the given Markdown files as the Program.cs of a new console project.
// A comment after a Console.WriteLine statement, on the same line, is a line that the program must print.
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Emit;

string[] implicitUsings = ["", ".Collections.Generic", ".IO", ".Linq", ".Net.Http", ".Threading", ".Threading.Tasks"];
SyntaxTree usings = CSharpSyntaxTree.ParseText(string.Concat(implicitUsings.Select(name => $"global using System{name};")));
MetadataReference[] references =
[
    .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
        .Where(path => Path.GetFileName(path).Split('.')[0] is "System" or "Dikin")
        .Select(path => MetadataReference.CreateFromFile(path)),
];
var options = new CSharpCompilationOptions(
    OutputKind.ConsoleApplication, optimizationLevel: OptimizationLevel.Release,
    nullableContextOptions: NullableContextOptions.Enable);

int blocks = 0, stated = 0, failed = 0;
foreach (string page in args)
{
    string text = File.ReadAllText(page);
    foreach (Match block in Regex.Matches(
        text, @"^ *```(?:csharp|cs|c#)\s*?\n(.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline))
    {
        // Blank lines in place of the prose keep the page's line numbers in the compiler's messages.
        int line = text.AsSpan(0, block.Groups[1].Index).Count('\n');
        blocks++;
        if (Fault(CSharpSyntaxTree.ParseText(new string('\n', line) + block.Groups[1].Value, path: page)) is string fault)
        {
            Console.Error.WriteLine($"{page}:{line}: {fault}");
            failed++;
        }
    }
}

Console.WriteLine($"{blocks - failed} of the manual's {blocks} programs are right; they state {stated} lines of output.");
return failed == 0 && blocks > 0 ? 0 : 1;

string? Fault(SyntaxTree program)
{
    using var image = new MemoryStream();
    EmitResult compiled = CSharpCompilation.Create($"Block{blocks}", [usings, program], references, options).Emit(image);
    Diagnostic[] findings = [.. compiled.Diagnostics.Where(finding => finding.Severity >= DiagnosticSeverity.Warning)];
    if (findings.Length > 0)
    {
        return $"does not compile cleanly:\n{string.Join('\n', findings)}";
    }

    using var printed = new StringWriter();
    TextWriter console = Console.Out;
    Console.SetOut(printed);
    try
    {
        MethodInfo main = Assembly.Load(image.ToArray()).EntryPoint!;
        if (main.Invoke(null, main.GetParameters().Length == 0 ? [] : [Array.Empty<string>()]) is int status and not 0)
        {
            return $"ends with status {status}";
        }
    }
    catch (TargetInvocationException fault)
    {
        return $"throws {fault.InnerException}";
    }
    finally
    {
        Console.SetOut(console);
    }

    string[] lines = printed.ToString().Split('\n', StringSplitOptions.TrimEntries);
    int next = 0;
    foreach (string expected in StatedOutput(program))
    {
        stated++;
        if ((next = Array.IndexOf(lines, expected, next) + 1) == 0)
        {
            return $"does not print '{expected}', but:\n{printed}";
        }
    }

    return null;
}

static IEnumerable<string> StatedOutput(SyntaxTree program) =>
    from statement in program.GetRoot().DescendantNodes().OfType<ExpressionStatementSyntax>()
    where statement.ToString().StartsWith("Console.WriteLine(", StringComparison.Ordinal)
    from comment in statement.GetTrailingTrivia()
    where comment.IsKind(SyntaxKind.SingleLineCommentTrivia)
    select comment.ToString()[2..].Trim();
