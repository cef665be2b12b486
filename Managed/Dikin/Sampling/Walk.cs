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

    private readonly int n = oracle.Dimension;
    private readonly SliceDirections directions = new(oracle.Dimension);
    private readonly PointSet origins = new(oracle.Dimension);
    private readonly PointSet trial = new(oracle.Dimension);
    private double width = FirstWidth;
    private int sweepsInLeg = 1;
    private int movesSincePoll;

    /// <summary>The walkers, in the cone's own coordinates.</summary>
    public PointSet Walkers { get; } = new(oracle.Dimension);

    /// <summary>The walkers' whitened positions after each leg of the last run, leg after leg.</summary>
    public PointSet Samples { get; } = new(oracle.Dimension);

    public int Legs { get; private set; }

    /// <summary>Whether the last run was cut short by the caller, which leaves the samples unusable.</summary>
    public bool Stopped { get; private set; }

    /// <summary>Forgets the step width and leg length learnt so far.</summary>
    public void Reset() => (width, sweepsInLeg) = (FirstWidth, 1);

    /// <summary>Walks until the walkers' start and end correlate less than asked. False if they never did.</summary>
    public bool Run(MatrixView whitening, ReadOnlySpan<double> normal, double correlation, RandomStream random)
    {
        int groups = Walkers.Groups, sweeps = 0, mostSweeps = 200 + (40 * n);
        trial.Resize(1);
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

            double acceptance = RunLeg(random.Fork(sweeps));
            if (Stopped)
            {
                return false;
            }

            sweeps += sweepsInLeg;
            width = Math.Min(MostWidth, width * Math.Clamp(Math.Sqrt(acceptance / WantedAcceptance), 0.25, 1.5));
            Samples.Resize(++Legs * groups);
            Span<double> latest = Samples.Slice((Legs - 1) * groups, groups);
            kernels.Solve(whitening, Walkers.Data, latest);
            mixed = Legs >= LeastLegs && acceptance > WantedAcceptance / 4
                && kernels.Correlation(origins.Data, latest, n) < correlation;
        }

        sweepsInLeg = Math.Max(1, sweeps / UsualLegs);
        return mixed;
    }

    /// <summary>Returns the share of moves that the test accepted.</summary>
    private double RunLeg(RandomStream random)
    {
        directions.Turn(random.Fork(-1));
        double deviation = 1 / Math.Sqrt(n * (n + 1.0));
        long accepted = 0;
        Stopped = false;
        for (int group = 0; group < Walkers.Groups; group++)
        {
            RandomStream steps = random.Fork(group);
            for (int sweep = 0; sweep < sweepsInLeg; sweep++)
            {
                if (Stopped = PollNowAndThen())
                {
                    return 0;
                }

                accepted += kernels.Sweep(
                    oracle, Walkers.Slice(group, 1), trial.Data, directions.All, width * deviation, ref steps);
            }
        }

        return n == 1 ? 1 : accepted / ((double)Walkers.Count * sweepsInLeg * (n - 1));
    }

    private bool PollNowAndThen()
    {
        movesSincePoll += n;
        if (movesSincePoll < MovesBetweenPolls)
        {
            return false;
        }

        movesSincePoll = 0;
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
}
