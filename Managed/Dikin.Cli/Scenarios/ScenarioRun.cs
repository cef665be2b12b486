using Dikin.Batch;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Cli.Scenarios;

/// <summary>
/// Stands between a table, a solver and the results: hands out the scenarios, takes their answers in any order, and writes them
/// in the table's. One call runs at a time.
/// </summary>
internal sealed class ScenarioRun(ScenarioTable table, ScenarioModel model, ResultWriter results, Terminal terminal)
{
    /// <summary>
    /// The most memory for results that wait behind a slow scenario, and the share of a result beside its numbers.
    /// </summary>
    private const int MostWaitingBytes = 32 << 20, BytesPerResult = 256;

    private readonly int mostWaiting = MostWaitingBytes / (BytesPerResult + (sizeof(double) * model.Headings.Length));
    private readonly Queue<Row> unwritten = [];
    private readonly Dictionary<long, Row> unsolved = [];
    private readonly Stack<Row> spare = [];
    private bool hasReadAll;

    public ScenarioModel Model => model;

    /// <summary>Stops the reading, which may otherwise pass over many bad rows in one call.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Whether every scenario has its row of results.</summary>
    public bool IsComplete => hasReadAll && unwritten.Count == 0;

    /// <summary>
    /// Whether to solve a further stream. <see cref="Fill"/> ends one early when too many results wait, because waiting there
    /// would hold up the very scenario that they wait for.
    /// </summary>
    public bool HasMore => !hasReadAll && !Cancellation.IsCancellationRequested;

    /// <summary>Gives the item the next sound scenario, answering the others. False at the end of a stream.</summary>
    public bool Fill(BatchItem item)
    {
        while (unwritten.Count - unsolved.Count <= mostWaiting && !Cancellation.IsCancellationRequested)
        {
            if (!table.Next())
            {
                hasReadAll = true;
                break;
            }

            Row row = spare.TryPop(out Row? used) ? used : new Row(new double[model.Headings.Length]);
            row.Name = table.Name;
            row.Line = table.Line;
            row.Status = null;
            unwritten.Enqueue(row);
            if ((table.Fault ?? model.FaultOf(table.Values)) is string fault)
            {
                Spoil(row, ResultWriter.InvalidData, fault);
                continue;
            }

            model.Apply(table.Values, item);
            unsolved.Add(item.Index, row);
            return true;
        }

        return false;
    }

    /// <summary>Takes an answer. One that was cancelled is left for <c>--resume</c>, and so are all after it.</summary>
    public void Collect(long index, Solution solution, string? fault)
    {
        if (solution.Status == Status.Cancelled || !unsolved.Remove(index, out Row? row))
        {
            return;
        }

        if (fault is not null)
        {
            Spoil(row, solution.Status == Status.InvalidData ? ResultWriter.InvalidData : ResultWriter.Failed, fault);
            return;
        }

        model.Read(solution, row.Numbers);
        row.Status = Result.NameOf(solution.Status);
        WriteReady();
    }

    private void Spoil(Row row, string status, string fault)
    {
        terminal.Warn([InputFileException.Locate(table.FileName, row.Line, $"scenario {LineReader.Quote(row.Name)}: {fault}")]);
        Array.Fill(row.Numbers, double.NaN);
        row.Status = status;
        WriteReady();
    }

    private void WriteReady()
    {
        while (unwritten.TryPeek(out Row? row) && row.Status is not null)
        {
            results.Write(row.Name, row.Status, row.Numbers);
            spare.Push(unwritten.Dequeue());
        }
    }

    private sealed class Row(double[] numbers)
    {
        public double[] Numbers => numbers;

        public string Name { get; set; } = "";

        public long Line { get; set; }

        /// <summary>Null until the row has its answer.</summary>
        public string? Status { get; set; }
    }
}
