using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// Estimates the universal barrier F(z) = log ∫_K exp(-z·y) dy from a cloud of points that is uniform on the slice
/// {u ∈ K : z·u = 1} and follows z. The Hessian is held as BBᵀ, with B lower triangular, and is never formed. Each method
/// that returns false does so because the slice looks unbounded, so that z is outside K*, or because it was told to stop.
/// </summary>
internal sealed class Cloud
{
    private const int RoundsToStart = 80, RoundsToFollow = 6, WalksToConfirm = 3;

    // Three walks spread the cloud about sevenfold in variance along an unbounded direction; noise gives under 1.5.
    private const double ConfirmedChange = 2.5;

    // Past this size of |z|·|u|, the plane z·u = 1 is lost in rounding.
    private const double LargestExtent = 1e14;

    private readonly int n;
    private readonly Oracle oracle;
    private readonly Walk walk;
    private readonly LaneKernels lanes = LaneKernels.Widest;
    private readonly MonteCarloSums sums;
    private readonly DenseKernels dense = DenseKernels.Create(Backend.Managed);
    private readonly double[] whitening, sampleWhitening, hessian, scratch, gradient, normal, changes;
    private double[] weights = [], heights = [];
    private RandomStream random;
    private long draws;

    public Cloud(Oracle oracle, Func<bool> shouldStop)
    {
        n = oracle.Dimension;
        this.oracle = oracle;
        walk = new Walk(oracle, lanes, shouldStop);
        sums = MonteCarloSums.Create(n);
        (whitening, sampleWhitening) = (new double[n * n], new double[n * n]);
        (hessian, scratch) = (new double[n * n], new double[n * n]);
        (gradient, normal, changes) = (new double[n], new double[n], new double[n]);
    }

    public SamplingEffort Effort { get; set; } = SamplingEffort.Standard;

    /// <summary>The most threads for a walk.</summary>
    public int Threads { get => walk.Threads; set => walk.Threads = value; }

    /// <summary>B, with zeros above its diagonal.</summary>
    public MatrixView Whitening => new(whitening, n, n);

    /// <summary>B⁻¹F'(z).</summary>
    public ReadOnlySpan<double> WhitenedGradient => gradient;

    /// <summary>Whether <see cref="Follow"/> only reweights, which makes the estimate a smooth function of z.</summary>
    public bool IsFrozen { get; set; }

    /// <summary>The points behind the estimates, as v with u = <see cref="SampleWhitening"/>·v.</summary>
    public PointSet Samples => walk.Samples;

    /// <summary>The groups in each leg of <see cref="Samples"/>.</summary>
    public int WalkerGroups => walk.Walkers.Groups;

    public bool Stopped => walk.Stopped;

    /// <summary>The B by which the samples were whitened.</summary>
    public MatrixView SampleWhitening => new(sampleWhitening, n, n);

    /// <summary>Begins a solve, which then owes nothing to earlier ones.</summary>
    public void Reset(RandomStream stream, SamplingEffort effort) => (random, draws, Effort) = (stream, 0, effort);

    /// <summary>Grows a cloud at z from one point inside K.</summary>
    public bool Start(ReadOnlySpan<double> z, ReadOnlySpan<double> interior)
    {
        double height = TensorPrimitives.Dot(z, interior);
        scratch.AsSpan().Clear();
        for (int i = 0; i < n; i++)
        {
            scratch[i * (n + 1)] = oracle.Reach(interior, i) * n / height;
        }

        return Start(z, interior, scratch);
    }

    /// <summary>The same, with a guess at B.</summary>
    public bool Start(ReadOnlySpan<double> z, ReadOnlySpan<double> interior, ReadOnlySpan<double> guess)
    {
        guess.CopyTo(whitening);
        double height = TensorPrimitives.Dot(z, interior);
        PointSet walkers = walk.Walkers;
        walkers.Resize(Effort.Groups(n));
        for (int row = 0; row < walkers.Groups * n; row++)
        {
            walkers.Data.Slice(row * PointSet.Lanes, PointSet.Lanes).Fill(interior[row % n] / height);
        }

        // The first walk leaves one point, so it says nothing; after it, two in a row must find the Hessian steady.
        walk.Reset();
        WalkOn(z, Effort.Correlation);
        return height > 0 && !Stopped && Estimate(z) && Settle(z, RoundsToStart) && Settle(z, RoundsToStart);
    }

    /// <summary>Moves the cloud to a z nearby: reweights, resamples, and walks until the Hessian stops growing.</summary>
    public bool Follow(ReadOnlySpan<double> z)
    {
        bool estimated = Estimate(z);
        if (!estimated || IsFrozen)
        {
            return estimated;
        }

        Resample(Effort.Groups(n));
        return Settle(z, RoundsToFollow);
    }

    /// <summary>
    /// Checks the estimates at z with a longer walk on fresh random numbers, at no less than the standard effort. True if
    /// the slice is bounded and the Hessian stands.
    /// </summary>
    public bool Confirm(ReadOnlySpan<double> z)
    {
        if (!Estimate(z))
        {
            return false;
        }

        Resample(Math.Max(Effort.Groups(n), SamplingEffort.Standard.Groups(n)));
        for (int round = 0; round < WalksToConfirm; round++)
        {
            if (!WalkOn(z, Math.Min(Effort.Correlation, SamplingEffort.Standard.Correlation)))
            {
                return false;
            }
        }

        return Estimate(z) && changes[^1] < ConfirmedChange && changes[0] > 1 / ConfirmedChange;
    }

    /// <summary>
    /// The Hessian's largest growth, in any direction, from the last estimate to a z nearby. It reweights the samples and
    /// makes no call. Infinite if they show that z is outside K*.
    /// </summary>
    public double GrowthAt(ReadOnlySpan<double> z)
    {
        Span<double> unused = stackalloc double[n], values = stackalloc double[n];
        MatrixView next = new(hessian, n, n), factor = new(scratch, n, n);
        WhitenNormal(z);
        if (!sums.Evaluate(walk.Samples, normal, unused, next))
        {
            return double.PositiveInfinity;
        }

        // The last estimate left its small Hessian's factor L in the scratch; this forms L⁻¹HL⁻ᵀ.
        dense.SolveLeft(factor, Op.None, next);
        dense.SolveRight(factor, Op.Transpose, next);
        return dense.SymmetricEigen(next, values, wantVectors: false) ? values[^1] : double.PositiveInfinity;
    }

    /// <summary>Walks and estimates again until a walk has mixed and the Hessian has grown by no more than noise.</summary>
    private bool Settle(ReadOnlySpan<double> z, int rounds)
    {
        double noise = Effort.Growth * Math.Sqrt((double)n / walk.Walkers.Count);
        for (int round = 0; round < rounds; round++)
        {
            bool mixed = WalkOn(z, Effort.Correlation);
            if (Stopped || !Estimate(z))
            {
                return false;
            }

            if (mixed && changes[^1] < 1 + noise)
            {
                return true;
            }
        }

        return false;
    }

    private bool WalkOn(ReadOnlySpan<double> z, double correlation)
    {
        whitening.CopyTo(sampleWhitening, 0);
        WhitenNormal(z);
        return walk.Run(SampleWhitening, normal, correlation, random.Fork(draws++));
    }

    private void WhitenNormal(ReadOnlySpan<double> z)
    {
        normal.AsSpan().Clear();
        MatrixVector.MultiplyAdd(1, SampleWhitening, Op.Transpose, z, normal);
    }

    /// <summary>Takes the Monte Carlo sums at z and whitens anew. The small Hessian's eigenvalues are its changes.</summary>
    private bool Estimate(ReadOnlySpan<double> z)
    {
        MatrixView factor = new(scratch, n, n);
        WhitenNormal(z);
        if (!sums.Evaluate(walk.Samples, normal, gradient, new MatrixView(hessian, n, n)))
        {
            return false;
        }

        hessian.CopyTo(scratch, 0);
        if (!dense.SymmetricEigen(factor, changes, wantVectors: false))
        {
            return false;
        }

        // A cloud that has hardly left its first point has a singular Hessian; the ridge limits how fast B shrinks.
        double ridge = Math.Max(0, (1e-12 * changes[^1]) - changes[0]);
        hessian.CopyTo(scratch, 0);
        for (int i = 0; i < n; i++)
        {
            factor.Column(i)[..i].Clear();
            factor[i, i] += ridge;
        }

        if (!dense.Cholesky(factor))
        {
            return false;
        }

        MatrixVector.Solve(factor, Op.None, gradient);
        dense.Gemm(1, SampleWhitening, Op.None, factor, Op.None, 0, Whitening);
        return Extent(z) < LargestExtent;
    }

    private double Extent(ReadOnlySpan<double> z)
    {
        double extent = 0;
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
            {
                extent += Math.Abs(whitening[i + (j * n)] * z[i]);
            }
        }

        return extent / n;
    }

    /// <summary>Draws walkers on the slice of the last estimate, from the later half of the samples, by their weights.</summary>
    private void Resample(int groups)
    {
        PointSet samples = walk.Samples, walkers = walk.Walkers;
        int skipped = walk.Legs / 2 * walkers.Groups, inLeg = walkers.Count, count = samples.Count - (skipped * PointSet.Lanes);
        if (weights.Length < count)
        {
            (weights, heights) = (new double[2 * count], new double[2 * count]);
        }

        double total = lanes.Weigh(samples.Slice(skipped, samples.Groups - skipped), normal, heights, weights);
        walkers.Resize(groups);

        // Evenly spaced draws, taken walker by walker so that few lines of descent die out.
        double spacing = total / walkers.Count, due = spacing * random.Fork(draws++).NextDouble();
        for (int drawn = 0, walker = 0; drawn < walkers.Count; walker = (walker + 1) % inLeg)
        {
            for (int k = walker; k < count; k += inLeg)
            {
                for (due -= weights[k]; due < 0 && drawn < walkers.Count; due += spacing, drawn++)
                {
                    double scale = 1 / heights[k];
                    for (int i = 0; i < n; i++)
                    {
                        walkers[drawn, i] = scale * samples[k + (skipped * PointSet.Lanes), i];
                    }
                }
            }
        }

        lanes.Multiply(SampleWhitening, walkers.Data);
    }
}
