using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The longest step that keeps V + αD positive semidefinite: -1 over the least eigenvalue of L⁻¹DL⁻ᵀ, with V = LLᵀ.</summary>
internal sealed class SemidefiniteStep
{
    private const int LargestExact = 24, MostLanczosSteps = 40, StepsBetweenChecks = 4;

    /// <summary>The relative error at which a Lanczos estimate is good enough.</summary>
    private const double Accuracy = 5e-3;

    private readonly int order;
    private readonly DenseKernels kernels;
    private readonly double[] work, basis, diagonal, offDiagonal, projection;

    public SemidefiniteStep(int order, DenseKernels kernels)
    {
        (this.order, this.kernels) = (order, kernels);
        int steps = order <= LargestExact ? 0 : Math.Min(order, MostLanczosSteps);
        work = new double[order];
        basis = new double[steps == 0 ? 0 : order * (steps + 1)];
        (diagonal, offDiagonal, projection) = (new double[steps], new double[steps], new double[steps]);
    }

    /// <summary>On large blocks this is an estimate from the safe side, which the next Cholesky factorization confirms.</summary>
    public double Longest(ReadOnlySpan<double> v, MatrixView root, ReadOnlySpan<double> d, MatrixEntry[]? pattern, double limit, MatrixView scratch)
    {
        double least = order <= LargestExact ? Exact(v, root, d, limit, scratch) : Lanczos(root, d, pattern, 1 / limit, scratch);
        return least * limit < -1 ? -1 / least : double.IsNaN(least) ? 0 : limit;
    }

    private double Exact(ReadOnlySpan<double> v, MatrixView root, ReadOnlySpan<double> d, double limit, MatrixView scratch)
    {
        // Among many small blocks few limit the step, and one factorization clears each of the others.
        for (int j = 0, at = 0; j < order; j++)
        {
            for (int i = j; i < order; i++, at++)
            {
                scratch[i, j] = (v[at] + (limit * d[at])) * (i == j ? 1 : Svec.HalfRoot2);
            }
        }

        if (kernels.Cholesky(scratch))
        {
            return 0;
        }

        Svec.Unpack(d, scratch);
        kernels.SolveLeft(root, Op.None, scratch);
        kernels.SolveRight(root, Op.Transpose, scratch);
        return kernels.SymmetricEigen(scratch, work, wantVectors: false) ? work[0] : double.NaN;
    }

    private double Lanczos(MatrixView root, ReadOnlySpan<double> d, MatrixEntry[]? pattern, double floor, MatrixView scratch)
    {
        if (pattern is null)
        {
            Svec.Unpack(d, scratch);
        }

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
            Apply(root, d, pattern, scratch, vectors.Column(k), next);
            diagonal[k] = Vectors.Dot(vectors.Column(k), next);
            Vectors.AddScaled(-diagonal[k], vectors.Column(k), next);
            Vectors.AddScaled(k > 0 ? -offDiagonal[k - 1] : 0, vectors.Column(Math.Max(k - 1, 0)), next);

            // Only after those large terms are gone does one pass against all earlier vectors keep them orthogonal.
            overlaps.Clear();
            MatrixVector.MultiplyAdd(1, vectors.Block(0, 0, order, k + 1), Op.Transpose, next, overlaps);
            MatrixVector.MultiplyAdd(-1, vectors.Block(0, 0, order, k + 1), Op.None, overlaps, next);
            offDiagonal[k] = Vectors.Norm(next);
            bool exhausted = k + 1 == diagonal.Length || !(offDiagonal[k] > 1e-8 * (floor + Math.Abs(diagonal[k])));
            if (exhausted || (k >= StepsBetweenChecks && (k + 1) % StepsBetweenChecks == 0))
            {
                (double least, double error) = LeastRitzValue(k + 1);
                if (exhausted || error <= Accuracy * Math.Max(floor, -least))
                {
                    return least - error;
                }
            }

            Vectors.Scale(1 / offDiagonal[k], next, next);
        }
    }

    /// <summary>result = L⁻¹DL⁻ᵀx.</summary>
    private void Apply(MatrixView root, ReadOnlySpan<double> d, MatrixEntry[]? pattern, MatrixView dense, ReadOnlySpan<double> x, Span<double> result)
    {
        x.CopyTo(work);
        MatrixVector.Solve(root, Op.Transpose, work);
        result.Clear();
        if (pattern is null)
        {
            MatrixVector.MultiplyAdd(1, dense, Op.Transpose, work, result);
        }
        else
        {
            foreach (MatrixEntry at in pattern)
            {
                double value = d[at.Packed] * at.PairScale;
                result[at.Row] += value * work[at.Column];
                result[at.Column] += value * work[at.Row];
            }
        }

        MatrixVector.Solve(root, Op.None, result);
    }

    /// <summary>The least eigenvalue of the leading tridiagonal matrix, by bisection, and the residual of its Ritz vector.</summary>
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
