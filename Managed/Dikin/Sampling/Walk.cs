using System.Diagnostics;
using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// A Metropolis walk, uniform on the slice {u ∈ K : z·u = 1}. A move tries one point along one direction and stays put if
/// the test refuses it: one call for every walker, so no SIMD lane waits for another. A sweep tries each direction once; a
/// leg is a few sweeps, after which the walkers' positions join the samples.
/// </summary>
internal sealed class Walk(Oracle oracle, LaneKernels kernels, Func<bool> shouldStop)
{
    private const int LeastLegs = 4, UsualLegs = 6, MostLegs = 16;
    private const int MovesBetweenPolls = 8;
    private const double WantedAcceptance = 0.3;

    // In standard deviations of the cloud. The cap keeps walkers finite on an unbounded slice.
    private const double FirstWidth = 2, MostWidth = 4;

    /// <summary>A leg shorter than this is over before another thread wakes.</summary>
    private static readonly TimeSpan WorthSharing = TimeSpan.FromMicroseconds(100);

    private readonly int n = oracle.Dimension;
    private readonly SliceDirections directions = new(oracle.Dimension);
    private readonly PointSet origins = new(oracle.Dimension);
    private readonly double[] factor = new double[oracle.Dimension * oracle.Dimension];
    private Worker?[] workers = [];
    private Action<int, int>? walkGroup;
    private RandomStream legRandom;
    private TimeSpan lastLeg;
    private double width = FirstWidth;
    private int sweepsInLeg = 1;

    /// <summary>The walkers, in the cone's own coordinates.</summary>
    public PointSet Walkers { get; } = new(oracle.Dimension);

    /// <summary>The walkers' whitened positions after each leg of the last run, leg after leg.</summary>
    public PointSet Samples { get; } = new(oracle.Dimension);

    /// <summary>The most threads to use. Each group has its own random numbers, so this changes no bit of the result.</summary>
    public int Threads { get; set; } = 1;

    public int Legs { get; private set; }

    /// <summary>Whether the last run was cut short by the caller, which leaves the samples unusable.</summary>
    public bool Stopped { get; private set; }

    /// <summary>Forgets the step width and leg length learnt so far.</summary>
    public void Reset() => (width, sweepsInLeg, workers) = (FirstWidth, 1, []);

    /// <summary>Walks until the walkers' start and end correlate less than asked. False if they never did.</summary>
    public bool Run(MatrixView whitening, ReadOnlySpan<double> normal, double correlation, RandomStream random)
    {
        int groups = Walkers.Groups, sweeps = 0, mostSweeps = 200 + (40 * n);
        for (int j = 0; j < n; j++)
        {
            whitening.Column(j).CopyTo(factor.AsSpan(j * n));
        }

        origins.Resize(groups);
        kernels.Solve(whitening, Walkers.Data, origins.Data);
        directions.Reset(whitening, normal, random.Fork(-1));
        Legs = 0;
        bool mixed = false;
        while (!mixed && sweeps < mostSweeps)
        {
            if (Legs == MostLegs)
            {
                KeepEveryOtherLeg();
            }

            Samples.Resize(++Legs * groups);
            double acceptance = RunLeg(random.Fork(sweeps));
            if (Stopped)
            {
                return false;
            }

            sweeps += sweepsInLeg;
            width = Math.Min(MostWidth, width * Math.Clamp(Math.Sqrt(acceptance / WantedAcceptance), 0.25, 1.5));
            mixed = Legs >= LeastLegs && acceptance > WantedAcceptance / 4
                && kernels.Correlation(origins.Data, Samples.Slice((Legs - 1) * groups, groups), n) < correlation;
        }

        sweepsInLeg = Math.Max(1, sweeps / UsualLegs);
        return mixed;
    }

    /// <summary>Returns the share of moves that the test accepted.</summary>
    private double RunLeg(RandomStream random)
    {
        directions.Turn(random.Fork(-1));
        (legRandom, Stopped) = (random, false);
        int threads = lastLeg >= WorthSharing ? Math.Min(Threads, Walkers.Groups) : 1;
        if (workers.Length < threads)
        {
            Array.Resize(ref workers, threads);
        }

        long started = Threads > 1 ? Stopwatch.GetTimestamp() : 0, accepted = 0;
        Workers.For(Walkers.Groups, threads, walkGroup ??= WalkGroup);
        lastLeg = Threads > 1 ? threads * Stopwatch.GetElapsedTime(started) : default;
        foreach (Worker? worker in workers)
        {
            if (worker is not null)
            {
                (accepted, oracle.Calls) = (accepted + worker.Accepted, oracle.Calls + worker.Oracle.Calls);
                (worker.Accepted, worker.Oracle.Calls) = (0, 0);
            }
        }

        return n == 1 ? 1 : accepted / ((double)Walkers.Count * sweepsInLeg * (n - 1));
    }

    private void WalkGroup(int thread, int group)
    {
        Worker worker = workers[thread] ??= new Worker(oracle.Fork());
        RandomStream steps = legRandom.Fork(group);
        Span<double> walkers = Walkers.Slice(group, 1);
        double deviation = 1 / Math.Sqrt(n * (n + 1.0));
        for (int sweep = 0; sweep < sweepsInLeg; sweep++)
        {
            if (Stopped || PollNowAndThen(worker))
            {
                Stopped = true;
                return;
            }

            worker.Accepted += kernels.Sweep(
                worker.Oracle, walkers, worker.Trial.Data, directions.All, width * deviation, ref steps);
        }

        kernels.Solve(new MatrixView(factor, n, n), walkers, Samples.Slice(((Legs - 1) * Walkers.Groups) + group, 1));
    }

    private bool PollNowAndThen(Worker worker)
    {
        worker.MovesSincePoll += n;
        if (worker.MovesSincePoll < MovesBetweenPolls)
        {
            return false;
        }

        worker.MovesSincePoll = 0;
        return shouldStop();
    }

    private void KeepEveryOtherLeg()
    {
        int groups = Walkers.Groups;
        Legs /= 2;
        sweepsInLeg *= 2;
        for (int leg = 0; leg < Legs; leg++)
        {
            Samples.Slice(((2 * leg) + 1) * groups, groups).CopyTo(Samples.Slice(leg * groups, groups));
        }
    }

    /// <summary>What one thread writes to during a leg.</summary>
    private sealed class Worker
    {
        public Worker(Oracle oracle)
        {
            Oracle = oracle;
            Trial = new PointSet(oracle.Dimension);
            Trial.Resize(1);
        }

        public Oracle Oracle { get; }

        public PointSet Trial { get; }

        public long Accepted { get; set; }

        public int MovesSincePoll { get; set; }
    }
}
