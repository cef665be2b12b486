using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Dikin.Cli;
using Dikin.Tests.Formats;

namespace Dikin.Tests.Cli;

/// <summary>One run of the tool in this process.</summary>
internal sealed record ToolRun(int Exit, string Output, string Error)
{
    /// <summary>Standard output, which must be one JSON value.</summary>
    public JsonElement Json => JsonElement.Parse(Output);

    /// <summary>Splits a command line. Its file names become the examples' paths, or else paths in a folder.</summary>
    public static string[] Words(string line, string folder = "") => Array.ConvertAll(line.Split(' '), word =>
        File.Exists(Samples.PathOf($"examples/{word}")) ? Samples.PathOf($"examples/{word}")
        : char.IsLower(word[0]) && word.Contains('.') ? Path.Join(folder, word)
        : word);

    public static ToolRun Of(params string[] args) => WithInput("", args);

    public static ToolRun WithInput(string input, string[] args, CancellationToken interrupt = default)
    {
        using StringWriter output = new(), error = new();
        int exit = Tool.Run(
            args, new Terminal(output, error, () => new MemoryStream(Encoding.UTF8.GetBytes(input))) { Interrupt = interrupt });
        return new ToolRun(exit, output.ToString(), error.ToString());
    }

    /// <summary>Runs the tool in a process of its own, whose heap may not pass a limit.</summary>
    public static ToolRun WithMemory(int mebibytes, string input, params string[] args) =>
        InOwnProcess([("DOTNET_GCHeapHardLimit", $"0x{(long)mebibytes << 20:X}")], input, args);

    /// <summary>Runs the tool in a process of its own, with some environment variables.</summary>
    public static ToolRun InOwnProcess((string Name, string Value)[] variables, string input, params string[] args)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(host, [typeof(Tool).Assembly.Location, .. args])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(variables, variable => start.Environment[variable.Name] = variable.Value);
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        process.WaitForExit();
        return new ToolRun(process.ExitCode, output.Result, error.Result);
    }

    /// <summary>Asserts exit status 2, with nothing but one line that names the cause.</summary>
    public void AssertRefused(string cause)
    {
        Assert.That(Error.TrimEnd(), Does.StartWith("dikin: ").And.Contain(cause).And.Not.Contain("\n"));
        Assert.That((Exit, Output), Is.EqualTo((2, "")));
    }
}
