using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>Estimates from below the least eigenvalue of L⁻¹DL⁻ᵀ, which limits a step from LLᵀ along D.</summary>
internal sealed class LanczosStep
{
    private const int MostSteps = 40, StepsBetweenChecks = 4;

    /// <summary>The relative error at which an estimate is good enough.</summary>
    private const double Accuracy = 5e-3;

    private readonly double[] root, direction, work, basis, diagonal, offDiagonal, projection;
    private MatrixEntry[]? pattern;
    private SparseSlack? sparse;
    private double floor;
    private int order;

    /// <param name="order">That of the largest matrices.</param>
    /// <param name="root">Where L is kept.</param>
    /// <param name="direction">A square scratch matrix.</param>
    public LanczosStep(int order, double[] root, double[] direction)
    {
        (this.order, this.root, this.direction) = (order, root, direction);
        int steps = Math.Min(order, MostSteps);
        (work, basis) = (new double[order], new double[order * (steps + 1)]);
        (diagonal, offDiagonal, projection) = (new double[steps], new double[steps], new double[steps]);
    }

    /// <summary>The result of <see cref="Run"/>.</summary>
    public double Least { get; private set; }

    /// <summary>With V = LLᵀ, V + αD stays semidefinite until α is -1 over the least eigenvalue of L⁻¹DL⁻ᵀ.</summary>
    public static double Shortened(double limit, double least) =>
        least * limit < -1 ? -1 / least : double.IsNaN(least) ? 0 : limit;

    /// <summary>Takes in the longest step of interest, for a dense L and D of this order that are in place already.</summary>
    public void Resize(int size, double limit) => (order, floor) = (size, 1 / limit);

    /// <summary>
    /// Takes in D and the longest step of interest; and D's nonzero places and L itself, where they are sparse.
    /// </summary>
    public void Load(ReadOnlySpan<double> d, double limit, MatrixEntry[]? places = null, SparseSlack? sparseRoot = null)
    {
        floor = 1 / limit;
        pattern = places;
        sparse = sparseRoot;
        if (places is null)
        {
            Svec.Unpack(d, new MatrixView(direction, order, order));
        }

        for (int k = 0; k < places?.Length; k++)
        {
            direction[k] = d[places[k].Packed] * places[k].PairScale;
        }
    }

    public void Run()
    {
        var vectors = new MatrixView(basis, order, diagonal.Length + 1);
        Span<double> start = vectors.Column(0);
        for (int i = 0; i < order; i++)
        {
            // A fixed, irregular start: repeatable, yet not orthogonal to the eigenvectors of structured data.
            double turns = (i + 1.0) * (i + 2.0) * 0.6180339887498949;
            start[i] = turns - Math.Floor(turns) - 0.45;
        }

        Vectors.Scale(1 / Vectors.Norm(start), start, start);
        for (int k = 0; ; k++)
        {
            Span<double> next = vectors.Column(k + 1), overlaps = projection.AsSpan(0, k + 1);
            Apply(vectors.Column(k), next);
            diagonal[k] = Vectors.Dot(vectors.Column(k), next);
            Vectors.AddScaled(-diagonal[k], vectors.Column(k), next);
            Vectors.AddScaled(k > 0 ? -offDiagonal[k - 1] : 0, vectors.Column(Math.Max(k - 1, 0)), next);

            // Only after those large terms are gone does one pass against all earlier vectors keep them orthogonal.
            overlaps.Clear();
            MatrixVector.MultiplyAdd(1, vectors.Block(0, 0, order, k + 1), Op.Transpose, next, overlaps);
            MatrixVector.MultiplyAdd(-1, vectors.Block(0, 0, order, k + 1), Op.None, overlaps, next);
            offDiagonal[k] = Vectors.Norm(next);
            bool exhausted = k + 1 == Math.Min(order, diagonal.Length)
                || !(offDiagonal[k] > 1e-8 * (floor + Math.Abs(diagonal[k])));
            if (exhausted || (k >= StepsBetweenChecks && (k + 1) % StepsBetweenChecks == 0))
            {
                Interruption.Check();
                (double least, double error) = LeastRitzValue(k + 1);
                if (exhausted || error <= Accuracy * Math.Max(floor, -least))
                {
                    Least = least - error;
                    return;
                }
            }

            Vectors.Scale(1 / offDiagonal[k], next, next);
        }
    }

    /// <summary>result = L⁻¹DL⁻ᵀx.</summary>
    private void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        Span<double> copy = work.AsSpan(0, order);
        x.CopyTo(copy);
        if (sparse is not null)
        {
            sparse.WhitenTransposed(copy);
            Multiply(copy, result);
            sparse.Whiten(result);
            return;
        }

        var factor = new MatrixView(root, order, order);
        MatrixVector.Solve(factor, Op.Transpose, copy);
        Multiply(copy, result);
        MatrixVector.Solve(factor, Op.None, result);
    }

    /// <summary>result = Dx.</summary>
    private void Multiply(ReadOnlySpan<double> x, Span<double> result)
    {
        result.Clear();
        if (pattern is null)
        {
            MatrixVector.MultiplyAdd(1, new MatrixView(direction, order, order), Op.Transpose, x, result);
        }

        for (int k = 0; k < pattern?.Length; k++)
        {
            result[pattern[k].Row] += direction[k] * x[pattern[k].Column];
            result[pattern[k].Column] += direction[k] * x[pattern[k].Row];
        }
    }

    /// <summary>
    /// The least eigenvalue of the leading tridiagonal matrix, by bisection, and the residual of its Ritz vector.
    /// </summary>
    private (double Least, double Error) LeastRitzValue(int size)
    {
        double high = diagonal[0], low = high;
        for (int i = 0; i < size; i++)
        {
            low = Math.Min(low, diagonal[i] - offDiagonal[i] - (i > 0 ? offDiagonal[i - 1] : 0));
        }

        Span<double> pivots = projection.AsSpan(0, size);
        low -= (1e-9 * Math.Abs(low)) + 1e-30;
        for (int round = 0; round < 60 && high - low > 1e-7 * Math.Abs(low); round++)
        {
            double middle = 0.5 * (low + high);
            (low, high) = IsBelowSpectrum(middle, pivots) ? (middle, high) : (low, middle);
        }

        // One step of inverse iteration from e₁, whose overlap with the wanted vector is never zero.
        IsBelowSpectrum(low, pivots);
        Span<double> vector = work.AsSpan(0, size);
        vector[0] = 1;
        for (int i = 1; i < size; i++)
        {
            vector[i] = -vector[i - 1] * offDiagonal[i - 1] / pivots[i - 1];
        }

        for (int i = size - 1; i >= 0; i--)
        {
            vector[i] = (vector[i] - (i + 1 < size ? offDiagonal[i] * vector[i + 1] : 0)) / pivots[i];
        }

        return (low, offDiagonal[size - 1] * Math.Abs(vector[size - 1]) / Vectors.Norm(vector));
    }

    private bool IsBelowSpectrum(double shift, Span<double> pivots)
    {
        for (int i = 0; i < pivots.Length; i++)
        {
            pivots[i] = diagonal[i] - shift - (i > 0 ? offDiagonal[i - 1] * offDiagonal[i - 1] / pivots[i - 1] : 0);
            if (!(pivots[i] > 0))
            {
                return false;
            }
        }

        return true;
    }
}
