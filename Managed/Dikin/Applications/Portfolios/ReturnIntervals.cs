using Dikin.Cones;
using Dikin.Dense;
using Dikin.Saddle;

namespace Dikin.Applications;

/// <summary>
/// What is known about some assets' returns: an interval for each mean and covariance, and a best guess. Immutable.
/// </summary>
public sealed class ReturnIntervals
{
    private const int MostWindows = 500;

    /// <summary>Takes given bounds, whose midpoints are the best guess.</summary>
    /// <exception cref="ArgumentException">Sizes disagree, a number is not finite, or an interval is reversed.</exception>
    public ReturnIntervals(
        ReadOnlySpan<double> lowerMean, ReadOnlySpan<double> upperMean, double[,] lowerCovariance, double[,] upperCovariance)
    {
        int n = lowerMean.Length;
        Require.That(n > 0, "There are no assets.");
        Low = new Moments(
            Require.Vector(lowerMean, n, nameof(lowerMean)), Require.Symmetric(lowerCovariance, n, nameof(lowerCovariance)));
        High = new Moments(
            Require.Vector(upperMean, n, nameof(upperMean)), Require.Symmetric(upperCovariance, n, nameof(upperCovariance)));
        Require.Ordered(Low.Mean, High.Mean, i => $"the mean of asset {i}");
        Require.Ordered(Low.Covariance.Data, High.Covariance.Data, k => $"the covariance of assets {k / n} and {k % n}");
        Guess = new Moments(n);
        foreach (Moments end in (Moments[])[Low, High])
        {
            Vectors.AddScaled(0.5, end.Mean, Guess.Mean);
            Vectors.AddScaled(0.5, end.Covariance.Data, Guess.Covariance.Data);
        }
    }

    private ReturnIntervals(Moments low, Moments high, Moments guess) => (Low, High, Guess) = (low, high, guess);

    /// <summary>The number of assets.</summary>
    public int Assets => Low.Mean.Length;

    /// <summary>The best guess, as intervals of no width: the data of the classical Markowitz problem.</summary>
    public ReturnIntervals Nominal => new(Guess, Guess, Guess);

    /// <summary>The lower bounds on the means.</summary>
    public ReadOnlySpan<double> LowerMean => Low.Mean;

    /// <summary>The upper bounds on the means.</summary>
    public ReadOnlySpan<double> UpperMean => High.Mean;

    internal Moments Low { get; }

    internal Moments High { get; }

    private Moments Guess { get; }

    /// <summary>
    /// Takes the central quantiles of the means and covariances of samples drawn from the periods with replacement. The best
    /// guess is the estimate from all periods, and the intervals are widened to hold it.
    /// </summary>
    /// <param name="returns">Indexed [period, asset].</param>
    /// <param name="confidence">The share of the estimates that each interval covers, from 0 to 1.</param>
    /// <param name="samples">The number of samples.</param>
    /// <param name="seed">One seed always gives the same intervals.</param>
    /// <exception cref="ArgumentException">There are fewer than two periods, or a number is out of range.</exception>
    public static ReturnIntervals FromBootstrap(double[,] returns, double confidence = 0.9, int samples = 200, int seed = 0)
    {
        Require.That(samples >= 2, $"The number of samples is {samples}; it must be at least 2.");
        DenseMatrix history = History(returns);
        var random = new Random(seed);
        return FromSamples(history, confidence, samples, (_, counts) =>
        {
            for (int draw = 0; draw < counts.Length; draw++)
            {
                counts[random.Next(counts.Length)]++;
            }
        });
    }

    /// <summary>
    /// Like <see cref="FromBootstrap"/>, but the samples are up to 500 evenly spaced windows of consecutive periods.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The window is shorter than two periods or longer than all, or a number is out of range.
    /// </exception>
    public static ReturnIntervals FromRollingWindows(double[,] returns, int window, double confidence = 0.9)
    {
        DenseMatrix history = History(returns);
        Require.That(window >= 2 && window <= history.Rows,
            $"The window is {window} periods; it must be from 2 to the {history.Rows} there are.");
        int last = history.Rows - window, windows = Math.Min(last + 1, MostWindows);
        return FromSamples(
            history, confidence, windows,
            (k, counts) => counts.AsSpan((int)((long)k * last / Math.Max(1, windows - 1)), window).Fill(1));
    }

    /// <summary>The lower and upper bounds on one covariance.</summary>
    public (double Lower, double Upper) Covariance(int first, int second)
    {
        Require.That((uint)first < Assets && (uint)second < Assets, $"The assets are numbered from 0 to {Assets - 1}.");
        return (Low.Covariance[first, second], High.Covariance[first, second]);
    }

    private static DenseMatrix History(double[,] returns)
    {
        ArgumentNullException.ThrowIfNull(returns);
        Require.That(
            returns.GetLength(0) >= 2 && returns.GetLength(1) >= 1, "A covariance needs the returns of at least two periods.");
        return Require.Matrix(returns, returns.GetLength(0), returns.GetLength(1), nameof(returns));
    }

    /// <summary>The draw writes how often each period is in a sample.</summary>
    private static ReturnIntervals FromSamples(DenseMatrix history, double confidence, int samples, Action<int, double[]> draw)
    {
        Require.That(confidence is >= 0 and <= 1, $"The confidence is {confidence}; it must be from 0 to 1.");
        int n = history.Columns;
        MemoryGuard.RequireArrays(samples * (n * (n + 3.0) / 2), 1, $"Estimating {n} assets' intervals from {samples} samples");
        DenseKernels kernels = DenseKernels.Create();
        Moments guess = new(n), sample = new(n), low = new(n), high = new(n);
        DenseMatrix estimates = new(samples, checked(n * (n + 3) / 2)), work = new(history.Rows, n);
        double[] counts = [.. Enumerable.Repeat(1.0, history.Rows)];
        guess.Estimate(history, counts, work, kernels);
        for (int k = 0; k < samples; k++)
        {
            Array.Clear(counts);
            draw(k, counts);
            sample.Estimate(history, counts, work, kernels);
            for (int j = 0, at = 0; j < n; j++)
            {
                for (int i = j - 1; i < n; i++)
                {
                    estimates[k, at++] = sample.Entry(i, j);
                }
            }
        }

        for (int j = 0, at = 0; j < n; j++)
        {
            for (int i = j - 1; i < n; i++)
            {
                Span<double> values = estimates.Column(at++);
                values.Sort();
                low.Entry(i, j) = Math.Min(guess.Entry(i, j), Quantile(values, (1 - confidence) / 2));
                high.Entry(i, j) = Math.Max(guess.Entry(i, j), Quantile(values, (1 + confidence) / 2));
            }
        }

        Svec.MirrorLower(low.Covariance);
        Svec.MirrorLower(high.Covariance);
        Require.That(
            double.IsFinite(Vectors.MaxAbs(high.Covariance.Data)), "The returns are so large that their variance overflows.");
        return confidence == 0 ? new ReturnIntervals(guess, guess, guess) : new ReturnIntervals(low, high, guess);
    }

    private static double Quantile(ReadOnlySpan<double> sorted, double share)
    {
        double place = share * (sorted.Length - 1);
        return double.Lerp(sorted[(int)place], sorted[Math.Min((int)place + 1, sorted.Length - 1)], place - (int)place);
    }

    internal sealed record Moments(double[] Mean, DenseMatrix Covariance)
    {
        public Moments(int assets)
            : this(new double[assets], new DenseMatrix(assets, assets))
        {
        }

        /// <summary>An entry of the covariance's lower triangle; the place above the diagonal stands for the mean.</summary>
        public ref double Entry(int i, int j) => ref i < j ? ref Mean[j] : ref Covariance[i, j];

        public void Estimate(DenseMatrix history, double[] counts, DenseMatrix work, DenseKernels kernels)
        {
            int[] used = [.. Enumerable.Range(0, counts.Length).Where(period => counts[period] > 0)];
            double[] roots = Array.ConvertAll(used, period => Math.Sqrt(counts[period]));
            double total = counts.Sum();
            var deviations = new MatrixView(work.Data, used.Length, Mean.Length);
            for (int j = 0; j < Mean.Length; j++)
            {
                Span<double> returns = history.Column(j), column = deviations.Column(j);
                Mean[j] = Vectors.Dot(returns, counts) / total;
                for (int k = 0; k < used.Length; k++)
                {
                    column[k] = roots[k] * (returns[used[k]] - Mean[j]);
                }
            }

            kernels.Syrk(1 / (total - 1), deviations, Op.Transpose, 0, Covariance);
            Svec.MirrorLower(Covariance);
        }
    }
}
