using System.Runtime.ExceptionServices;
using System.Runtime.Intrinsics;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Batch;

/// <summary>
/// Solves many problems that share the pattern and the cones of a template. Small linear, quadratic and second-order problems
/// run one in each SIMD lane, and the rest one to a thread. An answer depends on neither the other problems nor the number of
/// threads, unless <see cref="StartsWarm"/> is set. One batch may run at a time.
/// </summary>
public sealed class BatchSolver
{
    private readonly Problem template;
    private readonly Settings settings;
    private readonly LanePattern? pattern;
    private readonly Worker?[] workers;
    private int isRunning;

    /// <summary>Does the work that depends only on the pattern.</summary>
    /// <param name="template">The pattern, the cones, and the numbers that a problem has unless it is given others.</param>
    /// <param name="settings">Threads share the batch; every other setting applies to each problem.</param>
    /// <exception cref="ArgumentException">A setting is out of range, or the objective is not convex.</exception>
    public BatchSolver(Problem template, Settings? settings = null)
        : this(template, settings, Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : 2)
    {
    }

    internal BatchSolver(Problem template, Settings? settings, int lanes)
    {
        ArgumentNullException.ThrowIfNull(template);
        settings ??= new Settings();
        settings.Check();
        new Convexity(template.P).Require(template.P);
        (this.template, this.settings) = (template.CopyValues(), settings with { Threads = 1 });
        workers = new Worker?[settings.Threads];
        bool needsScalar =
            settings is not { Method: Method.Default, FeasibleStart: null, SampledBarrier: false, Progress: null, Polish: false };
        pattern = needsScalar ? null : LanePattern.TryCreate(new LaneProblem(template, settings.Tolerance).Scaling.Scaled);
        Lanes = pattern is null ? 1 : lanes;
    }

    /// <summary>How many problems each thread works on at once.</summary>
    public int Lanes { get; }

    /// <summary>
    /// Whether a problem may start from the answer to the one that its thread solved before, where that beats the lanes. Answers
    /// meet the same tolerance, but depend on the order of the problems and on the threads.
    /// </summary>
    public bool StartsWarm { get; init; }

    internal long WarmSolves => workers.Sum(worker => worker?.WarmSolves ?? 0);

    internal long ScalarSolves => workers.Sum(worker => worker?.ScalarSolves ?? 0);

    /// <summary>
    /// Solves a list of problems. Those that cancellation kept from starting have that status, and NaN for a point.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A problem differs from the template in its pattern, its cones or its constant.
    /// </exception>
    public Solution[] Solve(IReadOnlyList<Problem> problems, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problems);
        var solutions = new Solution?[problems.Count];
        Solve(problems.Count, FillFrom(problems, template), item => solutions[item.Index] = item.Solution.Copy(), cancellation);
        return Array.ConvertAll(
            solutions, solution => solution ?? new Solution(template.Variables, template.Rows).SetUnsolved(Status.Cancelled));
    }

    /// <summary>
    /// Solves a number of problems, without storing them. With several threads, the callbacks run concurrently.
    /// </summary>
    /// <param name="count">The number of problems.</param>
    /// <param name="fill">Gives an item the numbers of the problem with its index.</param>
    /// <param name="collect">Receives each item that was filled, with its answer, in any order.</param>
    /// <param name="cancellation">Stops the filling. Problems under way are collected with the status Cancelled.</param>
    /// <returns>The number of problems filled, which are the first ones.</returns>
    public long Solve(long count, Action<BatchItem> fill, Action<BatchItem> collect, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentNullException.ThrowIfNull(fill);
        ArgumentNullException.ThrowIfNull(collect);
        return Run(new CountedQueue(count, fill, collect, cancellation));
    }

    /// <summary>Solves a stream of problems in bounded memory. One callback runs at a time, on any of the threads.</summary>
    /// <param name="fill">Gives an item the numbers of the next problem, or returns false at the end of the stream.</param>
    /// <param name="collect">Receives each item that was filled, with its answer, in any order.</param>
    /// <param name="cancellation">Stops the filling. Problems under way are collected with the status Cancelled.</param>
    /// <returns>The number of problems filled.</returns>
    public long SolveStream(Func<BatchItem, bool> fill, Action<BatchItem> collect, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(fill);
        ArgumentNullException.ThrowIfNull(collect);
        return Run(new StreamQueue(fill, collect, cancellation));
    }

    /// <summary>What gives each item the numbers of its problem in a list, once all are known to fit the template.</summary>
    internal static Action<BatchItem> FillFrom(IReadOnlyList<Problem> problems, Problem template)
    {
        for (int k = 0; k < problems.Count; k++)
        {
            if (Difference(problems[k], template) is { } difference)
            {
                throw new ArgumentException($"Problem {k} differs from the template in {difference}.", nameof(problems));
            }
        }

        return item =>
        {
            Problem problem = problems[(int)item.Index];
            problem.Q.CopyTo(item.Q);
            problem.B.CopyTo(item.B);
            if (!problem.A.Values.SequenceEqual(template.A.Values))
            {
                problem.A.Values.CopyTo(item.A);
            }

            if (!problem.P.Values.SequenceEqual(template.P.Values))
            {
                problem.P.Values.CopyTo(item.P);
            }
        };
    }

    private static bool HasPattern(SparseMatrix matrix, SparseMatrix like) =>
        matrix.Rows == like.Rows && matrix.ColumnStarts.SequenceEqual(like.ColumnStarts)
            && matrix.RowIndices.SequenceEqual(like.RowIndices);

    private static string? Difference(Problem problem, Problem template) =>
        !HasPattern(problem.A, template.A) ? "the pattern of A"
        : !HasPattern(problem.P, template.P) ? "the pattern of P"
        : problem.Cones.Count != template.Cones.Count
            || !problem.Cones.Zip(template.Cones).All(pair => pair.First.IsSameAs(pair.Second)) ? "its cones"
        : problem.Constant != template.Constant ? "the objective's constant"
        : null;

    /// <summary>The first exception stops every thread, and is thrown as it is.</summary>
    private long Run(BatchQueue queue)
    {
        if (Interlocked.Exchange(ref isRunning, 1) == 1)
        {
            throw new InvalidOperationException(
                "This solver is already running a batch; use one solver for each concurrent batch.");
        }

        ExceptionDispatchInfo? failure = null;
        try
        {
            if (workers.Length == 1)
            {
                Work(0);
            }
            else
            {
                Parallel.For(0, workers.Length, new ParallelOptions { MaxDegreeOfParallelism = workers.Length }, Work);
            }
        }
        finally
        {
            Volatile.Write(ref isRunning, 0);
        }

        failure?.Throw();
        return queue.Taken;

        void Work(int thread)
        {
            try
            {
                Worker worker = workers[thread] ??= CreateWorker();
                if (StartsWarm)
                {
                    worker.RunWarm(queue, Lanes);
                }
                else
                {
                    worker.Run(queue);
                }
            }
            catch (Exception exception)
            {
                queue.Abandon();
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }
    }

    private Worker CreateWorker() => pattern is null ? new Worker(template, settings) : Lanes switch
    {
        8 => new LaneWorker<Simd512>(template, settings, pattern),
        4 => new LaneWorker<Simd256>(template, settings, pattern),
        _ => new LaneWorker<Simd128>(template, settings, pattern),
    };
}
