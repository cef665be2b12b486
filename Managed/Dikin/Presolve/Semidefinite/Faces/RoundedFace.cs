using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Finds the face that Z is confined to, from an approximate D = -Ad ⪰ 0 whose direction d costs nothing. If the null space of D
/// comes from equalities with small whole coefficients, as in the relaxations of assignment and partition problems, rounding
/// gives it exactly. The guess is kept only if the data then yield an exact D.
/// </summary>
internal static class RoundedFace
{
    /// <summary>The pivots of S that belong to D stand above the others by this factor.</summary>
    private const double Gap = 1e3;

    /// <summary>Pivots down to this share of the largest are eligible.</summary>
    private const double Eligible = 0.01;

    /// <summary>The basis may have fractions with a common denominator up to this, and numerators this far from whole.</summary>
    private const double MostDenominator = 24, MostMiss = 0.05;

    /// <summary>The share of its terms that the cost of D may have, and the share of D that must be definite.</summary>
    private const double Costless = 1e-13, Definite = 1e-6;

    /// <summary>The products for the restricted data, for each entry of the Schur complement and of S.</summary>
    private const double MostProducts = 10;

    /// <summary>Null unless the ray, with d in X and D in S, shows a face of this cone.</summary>
    public static FacialReduction? TryFind(Problem problem, int index, Point ray, DenseKernels kernels)
    {
        var cone = (SemidefiniteCone)problem.ConeArray[index];
        int n = cone.Order, offset = new ConeIndex(problem.ConeArray).FirstRow(index), m = problem.Variables;
        var matrix = new MatrixView(new double[n * n], n, n);
        Svec.Unpack(ray.S.AsSpan(offset, cone.Dimension), matrix);
        if (LargePivots(matrix) is not { } pivots || RoundedBasis(matrix, pivots, kernels) is not { } rows)
        {
            return null;
        }

        // With the pivots' unit vectors after V, the congruence keeps all of S, and its last rows are those that D may have.
        int order = n - pivots.Length;
        var whole = new FaceBasis(offset, [.. rows.Select((row, i) => Array.IndexOf(pivots, i) is >= 0 and int k
            ? [.. row, (order + k, 1.0)] : row)], n);
        if (whole.Cost(problem.A) > MostProducts * (((double)m * m) + ((double)n * n)))
        {
            return null;
        }

        int[] all = [.. Enumerable.Range(0, m)];
        SparseMatrix turned = whole.Restrict(problem.A, all);
        Range corner = (offset + Svec.Index(order, order, n))..(offset + cone.Dimension);
        for (int p = 0; p < turned.Entries.Length; p++)
        {
            turned.Entries[p] *= turned.Indices[p] >= corner.Start.Value && turned.Indices[p] < corner.End.Value ? 0 : 1;
        }

        double[] direction = [.. ray.X], gram = new double[m * m], image = new double[problem.Rows];
        new DependentColumns(turned, gram, kernels).Annul(direction);
        problem.A.MultiplyAdd(1, direction, image);
        ReadOnlySpan<double> own = image.AsSpan(offset, cone.Dimension);
        double costs = direction.Zip(problem.Cost, (entry, cost) => Math.Abs(entry * cost)).Sum();
        if (!(Math.Abs(Vectors.Dot(problem.Q, direction)) <= Costless * costs && IsDefinite(own, n, pivots, kernels)
            && IsDefinite(own, n, FacialReduction.UnraisedDiagonal(problem, index), kernels)))
        {
            return null;
        }

        var basis = new FaceBasis(offset, rows, order);
        int[] kept = new DependentColumns(basis.Restrict(problem.A, all), gram, kernels).Basis;
        return new FacialReduction(problem, index, basis, kept, direction);
    }

    /// <summary>The pivots of a Cholesky factorization down to the first gap; null if there is none.</summary>
    private static int[]? LargePivots(MatrixView s)
    {
        int n = s.Rows;
        double[] diagonal = new double[n], left = new double[n];
        List<double[]> factor = [];
        List<int> pivots = [];
        for (int i = 0; i < n; i++)
        {
            left[i] = diagonal[i] = s[i, i];
        }

        // Faces that take more than half of the matrix are rare, and the search would cost more than an iteration.
        for (double last = 0; 2 * pivots.Count <= n;)
        {
            double largest = left.Max();
            if (Gap * largest < last)
            {
                return [.. pivots];
            }

            // The row that the earlier ones explain least, or else a small one: this keeps the basis sparse and simple.
            int pivot = Enumerable.Range(0, n).Where(i => left[i] >= Eligible * largest && left[i] > 0).DefaultIfEmpty(-1)
                .MaxBy(i => i < 0 ? default : (left[i] / diagonal[i], -diagonal[i]));
            if (pivot < 0)
            {
                break;
            }

            Interruption.Check();
            double[] column = [.. s.Column(pivot)];
            factor.ForEach(earlier => Vectors.AddScaled(-earlier[pivot], earlier, column));
            last = left[pivot];
            Vectors.Scale(1 / Math.Sqrt(last), column, column);
            for (int i = 0; i < n; i++)
            {
                left[i] = i == pivot ? 0 : left[i] - (column[i] * column[i]);
            }

            factor.Add(column);
            pivots.Add(pivot);
        }

        return null;
    }

    /// <summary>The rows of V: I beside the pivots p, and -Sₚₚ⁻¹Sₚ on them. Null unless those are simple fractions.</summary>
    private static (int Column, double Value)[][]? RoundedBasis(MatrixView s, int[] pivots, DenseKernels kernels)
    {
        int[] others = [.. Enumerable.Range(0, s.Rows).Except(pivots)];
        double[] w = new double[pivots.Length * others.Length];
        MatrixView corner = new(new double[pivots.Length * pivots.Length], pivots.Length, pivots.Length);
        MatrixView solved = new(w, others.Length, pivots.Length);
        for (int k = 0; k < pivots.Length; k++)
        {
            Gather(s.Column(pivots[k]), pivots, corner.Column(k));
            Gather(s.Column(pivots[k]), others, solved.Column(k));
        }

        if (!kernels.Cholesky(corner))
        {
            return null;
        }

        kernels.SolveRight(corner, Op.Transpose, solved);
        kernels.SolveRight(corner, Op.None, solved);
        double denominator = 1;
        while (Array.Exists(w, entry => !(Math.Abs((denominator * entry) - Math.Round(denominator * entry)) <= MostMiss)))
        {
            if (++denominator > MostDenominator)
            {
                return null;
            }
        }

        var rows = new (int Column, double Value)[s.Rows][];
        for (int j = 0; j < others.Length; j++)
        {
            rows[others[j]] = [(j, 1)];
        }

        for (int k = 0; k < pivots.Length; k++)
        {
            rows[pivots[k]] = [.. w.Skip(k * others.Length).Take(others.Length)
                .Select((entry, j) => (j, Value: -Math.Round(denominator * entry) / denominator)).Where(term => term.Value != 0)];
        }

        return rows;
    }

    private static void Gather(ReadOnlySpan<double> source, int[] places, Span<double> target)
    {
        for (int k = 0; k < places.Length; k++)
        {
            target[k] = source[places[k]];
        }
    }

    /// <summary>Whether D = -Ad, given as Ad, is definite on some of its rows and columns.</summary>
    private static bool IsDefinite(ReadOnlySpan<double> image, int order, int[] places, DenseKernels kernels)
    {
        double shift = Definite * Vectors.MaxAbs(image);
        var corner = new MatrixView(new double[places.Length * places.Length], places.Length, places.Length);
        for (int j = 0; j < places.Length; j++)
        {
            for (int i = j; i < places.Length; i++)
            {
                double entry = -image[Svec.Index(places[i], places[j], order)];
                corner[i, j] = i == j ? entry - shift : entry * Svec.HalfRoot2;
            }
        }

        return places.Length == 0 || kernels.Cholesky(corner);
    }
}
