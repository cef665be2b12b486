using Dikin.Batch;
using Dikin.Problems;

namespace Dikin.Cluster;

/// <summary>Cuts the caller's scenarios into chunks whose size follows the solve time that the workers measure.</summary>
internal sealed class ChunkSource(Problem template, Func<BatchItem, bool> fill, AnswerLayout layout, double chunkSeconds)
{
    /// <summary>
    /// A few quick scenarios say little about the rest, so a chunk outgrows the measured ones only by this much.
    /// </summary>
    private const int MostGrowth = 8;

    /// <summary>SIMD lanes run empty at the end of a chunk, so it fills them several times.</summary>
    private const int LeastRoundsOfLanes = 4;

    /// <summary>The weight that a new measurement leaves to those before it.</summary>
    private const double Memory = 0.5;

    private readonly BatchItem item = new(template);
    private readonly ChunkMessage.Builder builder = new(template);
    private double seconds, scenarios;
    private int largestMeasured;

    public AnswerLayout Layout => layout;

    /// <summary>The number of scenarios handed out.</summary>
    public long Taken { get; private set; }

    public bool HasEnded { get; private set; }

    /// <summary>
    /// Whether it pays to queue a chunk behind a running one. That hides the round trip, but a long scenario is better kept for
    /// the first thread that falls idle.
    /// </summary>
    public bool AreScenariosShort => scenarios > 0 && seconds < scenarios;

    public void Measure(int count, double solveSeconds)
    {
        seconds = (Memory * seconds) + solveSeconds;
        scenarios = (Memory * scenarios) + count;
        largestMeasured = Math.Max(largestMeasured, count);
    }

    /// <summary>The number of scenarios in a chunk for a worker with so many lanes.</summary>
    public int SizeFor(int lanes)
    {
        double timely = seconds > 0 ? Math.Min(chunkSeconds * scenarios / seconds, (double)MostGrowth * largestMeasured) : 0;
        return (int)Math.Min(Math.Max(timely, lanes > 1 ? LeastRoundsOfLanes * lanes : 1), layout.MostAnswers);
    }

    /// <summary>The next chunk; null if no scenario is left.</summary>
    public Chunk? Next(int lanes)
    {
        long first = Taken;
        for (int size = SizeFor(lanes); !HasEnded && builder.Count < size && !builder.IsFull;)
        {
            item.Reset(Taken);
            HasEnded = !fill(item);
            if (!HasEnded)
            {
                builder.Add(item);
                Taken++;
            }
        }

        return builder.Count == 0 ? null : new Chunk(first, builder.Count, builder.Take());
    }
}
