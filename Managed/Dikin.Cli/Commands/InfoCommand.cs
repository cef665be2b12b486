using System.CommandLine;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text.Json;
using Dikin.Dense;

namespace Dikin.Cli;

/// <summary><c>dikin info</c>: what this machine offers the solver.</summary>
internal static class InfoCommand
{
    private const string MklAdvice = """
        MKL is optional. It can speed up large dense problems on Intel processors.
        To get it, install Intel oneAPI's MKL, or unpack the NuGet package
        MKL.NET.win-x64 or MKL.NET.osx-x64. For Linux, unpack both MKL.NET.linux-x64
        and MKL.NET.linux-x64.b into one folder. If it is still not found, set
        DIKIN_MKL_PATH to the folder that holds the mkl_rt library.
        """;

    private const string MklPassedOver = """
        MKL runs its fast code only on Intel processors, so auto passes it over here.
        To use it all the same, give --backend mkl or set DIKIN_MKL_PATH.
        """;

    private const string MklMisnamed = "Solves with the auto back end will fail until DIKIN_MKL_PATH is corrected or unset.";

    public static string Version => typeof(InfoCommand).Assembly.GetName().Version!.ToString(3);

    private static int SimdBits =>
        Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 0;

    public static Command Create(Terminal terminal)
    {
        Option<bool> json = Options.Json();
        var command = new Command("info", "Show the back ends found, the SIMD width and the memory that may be used.") { json };
        command.SetAction(parsed =>
        {
            IReadOnlyList<BackendInfo> backends = BackendInfo.FindAll();
            Backend chosen = BackendInfo.Find(Backend.Auto).Backend;
            long memory = MemoryGuard.Available;
            int status = new Result()
                .Add("version", Version)
                .Add("runtime", RuntimeInformation.FrameworkDescription)
                .Add("platform", RuntimeInformation.RuntimeIdentifier)
                .Add("processors", Environment.ProcessorCount)
                .Add("memory", writer => writer.WriteNumber("memory", memory), MemoryGuard.Describe(memory))
                .Add("simdBits", SimdBits)
                .Add("autoBackend", Result.NameOf(chosen))
                .Add("backends", writer => WriteBackends(writer, backends), null)
                .Print(terminal, parsed.GetValue(json));
            if (!parsed.GetValue(json))
            {
                terminal.Output.WriteLine();
                foreach (BackendInfo backend in backends)
                {
                    string place = backend.Path is null ? "" : $" ({backend.Path})";
                    string state = backend.IsAvailable ? backend.Version + place : $"not available. {backend.Reason}";
                    terminal.Output.WriteLine(Result.Line(Result.NameOf(backend.Backend), state));
                }

                string? advice = BackendInfo.Find(Backend.Mkl).IsAvailable
                    ? (chosen == Backend.Mkl ? null : MklPassedOver)
                    : (chosen == Backend.Mkl ? MklMisnamed : MklAdvice);
                terminal.Output.Write(advice is null ? "" : $"\n{advice}\n".ReplaceLineEndings());
            }

            return status;
        });
        return command;
    }

    private static void WriteBackends(Utf8JsonWriter json, IEnumerable<BackendInfo> backends)
    {
        json.WriteStartArray("backends");
        foreach (BackendInfo backend in backends)
        {
            json.WriteStartObject();
            json.WriteString("name", Result.NameOf(backend.Backend));
            json.WriteBoolean("available", backend.IsAvailable);
            json.WriteString("version", backend.Version);
            json.WriteString("path", backend.Path);
            json.WriteString("reason", backend.Reason);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
