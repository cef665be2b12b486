using System.Text;
using System.Text.Json;
using Dikin.Cli;

namespace Dikin.Tests.Cli;

/// <summary>One run of the tool in this process.</summary>
internal sealed record ToolRun(int Exit, string Output, string Error)
{
    /// <summary>Standard output, which must be one JSON value.</summary>
    public JsonElement Json => JsonElement.Parse(Output);

    public static ToolRun Of(params string[] args) => WithInput("", args);

    public static ToolRun WithInput(string input, string[] args, CancellationToken interrupt = default)
    {
        using StringWriter output = new(), error = new();
        int exit = Tool.Run(
            args, new Terminal(output, error, () => new MemoryStream(Encoding.UTF8.GetBytes(input))) { Interrupt = interrupt });
        return new ToolRun(exit, output.ToString(), error.ToString());
    }

    /// <summary>Asserts exit status 2, with nothing but one line that names the cause.</summary>
    public void AssertRefused(string cause)
    {
        Assert.That(Error.TrimEnd(), Does.StartWith("dikin: ").And.Contain(cause).And.Not.Contain("\n"));
        Assert.That((Exit, Output), Is.EqualTo((2, "")));
    }
}
