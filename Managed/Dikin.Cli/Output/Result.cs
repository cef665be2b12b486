using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary>What a command found: named values that print as one JSON object, or as lines for a person.</summary>
internal sealed class Result
{
    private readonly List<Item> items = [];

    /// <summary>A result that is not that of a solve.</summary>
    public Result()
    {
    }

    /// <summary>Starts with the status, which also decides the exit status.</summary>
    public Result(Status status)
    {
        Outcome = status;
        Add("status", NameOf(status));
    }

    /// <summary>Null for a result that is not that of a solve.</summary>
    public Status? Outcome { get; }

    /// <summary>The number under the key "objective"; NaN if there is none.</summary>
    public double Objective { get; private set; } = double.NaN;

    public int ExitStatus =>
        Outcome is null or Status.Optimal or Status.PrimalInfeasible or Status.DualInfeasible ? Tool.Success : Tool.NoFirmAnswer;

    /// <summary>A label and its value, in the columns of a printed result.</summary>
    public static string Line(string label, string text) => $"{label,-17} {Terminal.Printable(text)}";

    public static string NameOf(Status status) => status switch
    {
        Status.Optimal => "optimal",
        Status.PrimalInfeasible => "primal_infeasible",
        Status.DualInfeasible => "dual_infeasible",
        Status.NearOptimal => "near_optimal",
        Status.IterationLimit => "iteration_limit",
        Status.TimeLimit => "time_limit",
        Status.CallLimit => "call_limit",
        Status.Cancelled => "cancelled",
        _ => "numerical_trouble",
    };

    /// <summary>What a status means, in a sentence.</summary>
    public static string Meaning(Status status) => status switch
    {
        Status.Optimal => "An optimal solution was found.",
        Status.PrimalInfeasible => "The problem is infeasible: nothing meets all of its constraints.",
        Status.DualInfeasible => "The problem is unbounded: if it is feasible at all, the objective improves without end.",
        Status.NearOptimal => "The answer is nearly optimal, but misses the tolerance.",
        Status.IterationLimit => "The solve reached its iteration limit before it had an answer.",
        Status.TimeLimit => "The solve reached its time limit before it had an answer.",
        Status.CallLimit => "The solve reached its limit of membership calls before it had an answer.",
        Status.Cancelled => "The solve was cancelled before it had an answer.",
        _ => "The solve ran into numerical trouble before it had an answer.",
    };

    public static string NameOf(Backend backend) => backend switch
    {
        Backend.Mkl => "mkl",
        Backend.OpenBlas => "openblas",
        Backend.Managed => "managed",
        _ => "auto",
    };

    /// <summary>Writes a number in full, or null for one that JSON cannot hold.</summary>
    public static void WriteNumber(Utf8JsonWriter json, string key, double value)
    {
        json.WritePropertyName(key);
        WriteValue(json, value);
    }

    /// <summary>Writes numbers likewise; without a key, as an element of an open array.</summary>
    public static void WriteArray(Utf8JsonWriter json, string? key, ReadOnlySpan<double> values)
    {
        if (key is not null)
        {
            json.WritePropertyName(key);
        }

        json.WriteStartArray();
        foreach (double value in values)
        {
            WriteValue(json, value);
        }

        json.WriteEndArray();
    }

    public Result Add(string key, string value) => Add(key, json => json.WriteString(key, value), value);

    public Result Add(string key, long value) =>
        Add(key, json => json.WriteNumber(key, value), value.ToString(CultureInfo.InvariantCulture));

    /// <summary>Adds a number, which <paramref name="format"/> rounds for a person only.</summary>
    public Result Add(string key, double value, string format = "g10")
    {
        Objective = key == "objective" ? value : Objective;
        return Add(
            key, json => WriteNumber(json, key, value),
            double.IsFinite(value) ? value.ToString(format, CultureInfo.InvariantCulture) : null);
    }

    /// <summary>
    /// Adds anything: <paramref name="write"/> writes the key and its value, and null text hides it from a person.
    /// </summary>
    public Result Add(string key, Action<Utf8JsonWriter> write, string? text)
    {
        items.Add(new Item(key, write, text));
        return this;
    }

    /// <summary>Writes the values into an object that is already open.</summary>
    public void WriteMembers(Utf8JsonWriter json) => items.ForEach(item => item.Write(json));

    /// <summary>Prints the result and returns the exit status.</summary>
    public int Print(Terminal terminal, bool json)
    {
        terminal.Output.Write(json ? ToJson() : ToText());
        return ExitStatus;
    }

    /// <summary>What a person sees. The label is the key in words: dualObjective becomes "dual objective".</summary>
    public List<Labelled> Lines() => items.FindAll(item => item.Text is not null).ConvertAll(item =>
    {
        var label = new StringBuilder();
        foreach (char c in item.Key)
        {
            label.Append(char.IsUpper(c) ? " " : "").Append(char.ToLowerInvariant(c));
        }

        return new Labelled(label.ToString(), item.Text!);
    });

    private static void WriteValue(Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value == 0 ? 0 : value);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    private string ToJson()
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            WriteMembers(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan) + Environment.NewLine;
    }

    private string ToText()
    {
        var text = new StringBuilder();
        foreach (Labelled line in Lines())
        {
            text.AppendLine(Line(line.Label, line.Text));
        }

        return text.ToString();
    }

    public sealed record Labelled(string Label, string Text);

    private sealed record Item(string Key, Action<Utf8JsonWriter> Write, string? Text);
}
