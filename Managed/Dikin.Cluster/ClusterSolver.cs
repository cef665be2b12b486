using System.Runtime.CompilerServices;
using Dikin.Batch;
using Dikin.Problems;

namespace Dikin.Cluster;

/// <summary>
/// Solves many problems that share the pattern and the cones of a template, as a <see cref="BatchSolver"/> does, but on the
/// workers of a cluster. Each result comes exactly once, in the order of the problems, even if workers join or die.
/// </summary>
/// <remarks>
/// Problems are filled only a bounded way ahead of the results that you have taken. Cancellation ends the enumeration with an
/// <see cref="OperationCanceledException"/>, and a cluster in which no worker takes the batch with a
/// <see cref="ClusterException"/>. Several batches may run at a time.
/// </remarks>
public sealed class ClusterSolver
{
    private readonly IWorkers workers;
    private readonly Problem template;
    private readonly ModelMessage model;

    /// <summary>Checks that the problem and the settings can travel.</summary>
    /// <param name="cluster">The cluster.</param>
    /// <param name="template">The pattern, the cones, and the numbers that a problem has unless it is given others.</param>
    /// <param name="settings">These apply to each problem, except for the threads, which each worker chooses for itself.</param>
    /// <exception cref="ArgumentException">A setting is out of range, or the objective is not convex.</exception>
    /// <exception cref="NotSupportedException">
    /// The problem is too large to send, a cone is made from your code and not registered, or a setting cannot travel.
    /// </exception>
    public ClusterSolver(ClusterConnection cluster, Problem template, Settings? settings = null)
        : this((cluster ?? throw new ArgumentNullException(nameof(cluster))).Workers, template, settings)
    {
    }

    internal ClusterSolver(IWorkers workers, Problem template, Settings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(template);
        settings ??= new Settings();
        settings.Check();
        new Convexity(template.P).Require(template.P);
        this.workers = workers;
        this.template = template;
        model = ModelMessage.Of(template, settings, workers.Settings.Cones);
    }

    /// <summary>The vectors that come back with each result. With fewer, one client can keep more workers busy.</summary>
    public SolutionParts Parts { get; init; } = SolutionParts.All;

    /// <summary>
    /// The solve time of a chunk. It is long beside a round trip, and short beside the end of a batch, when workers wait for
    /// the last one.
    /// </summary>
    internal double ChunkSeconds { get; init; } = 0.2;

    /// <summary>Solves a list of problems.</summary>
    /// <exception cref="ArgumentException">
    /// A problem differs from the template in its pattern, its cones or its constant.
    /// </exception>
    public IAsyncEnumerable<ClusterResult> SolveAsync(IReadOnlyList<Problem> problems, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problems);
        return SolveAsync(problems.Count, BatchSolver.FillFrom(problems, template), cancellation);
    }

    /// <summary>Solves a number of problems, without storing them.</summary>
    /// <param name="count">The number of problems.</param>
    /// <param name="fill">Gives an item the numbers of the problem with its index. It runs once for each, in order.</param>
    /// <param name="cancellation">Ends the batch.</param>
    public IAsyncEnumerable<ClusterResult> SolveAsync(
        long count, Action<BatchItem> fill, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentNullException.ThrowIfNull(fill);
        return SolveStreamAsync(FillUpToCount, cancellation);

        bool FillUpToCount(BatchItem item)
        {
            if (item.Index < count)
            {
                fill(item);
            }

            return item.Index < count;
        }
    }

    /// <summary>Solves a stream of problems in bounded memory.</summary>
    /// <param name="fill">
    /// Gives an item the numbers of the next problem, or returns false at the end of the stream. It runs only while you await
    /// the next result, so never beside the body of your loop.
    /// </param>
    /// <param name="cancellation">Ends the batch.</param>
    public IAsyncEnumerable<ClusterResult> SolveStreamAsync(Func<BatchItem, bool> fill, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(fill);
        return RunAsync(fill, new AnswerLayout(template.Variables, template.Rows, Parts), cancellation);
    }

    private async IAsyncEnumerable<ClusterResult> RunAsync(
        Func<BatchItem, bool> fill, AnswerLayout layout, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var source = new ChunkSource(template, fill, layout, ChunkSeconds);
        var dispatcher = new Dispatcher(workers, workers.Serializer.SerializeToArray(model with { Parts = (int)Parts }), source);
        await using (dispatcher.ConfigureAwait(false))
        {
            while (await dispatcher.NextAsync(cancellation).ConfigureAwait(false) is Chunk chunk)
            {
                for (int k = 0; k < chunk.Count; k++)
                {
                    cancellation.ThrowIfCancellationRequested();
                    yield return layout.Read(chunk.Answers!, k, chunk.First + k);
                }
            }
        }
    }
}
