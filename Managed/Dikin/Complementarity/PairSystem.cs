using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Complementarity;

/// <summary>
/// The Newton system M·dy + N·dz = r, z ∘ dy + y ∘ dz = c. The change in the lesser of each pair is eliminated, which leaves the
/// column Mⱼ - (zⱼ/yⱼ)Nⱼ or Nⱼ - (yⱼ/zⱼ)Mⱼ, and so a matrix that stays bounded as the lesser vanishes.
/// </summary>
internal sealed class PairSystem
{
    /// <summary>
    /// Where the solutions run off to infinity the matrix turns singular, and rounding would decide the direction. This much more
    /// of the eliminated column keeps it regular.
    /// </summary>
    private const double Shift = 1e-14;

    private readonly ComplementarityProblem problem;
    private readonly SparseMatrix matrix;
    private readonly LuFactor lu;
    private readonly int[] places;
    private readonly double[] balances, ratios, inverses, right, unknowns, correction;
    private readonly bool[] keepsY;

    /// <summary>A pair's balance is the size of its column of M over that of N.</summary>
    public PairSystem(ComplementarityProblem problem, double[] balances, DenseKernels kernels)
    {
        (this.problem, this.balances) = (problem, balances);
        int n = problem.Size;
        var pattern = new TripletList();
        foreach (SparseMatrix part in (ReadOnlySpan<SparseMatrix>)[problem.M, problem.N])
        {
            for (int j = 0; j < n; j++)
            {
                for (int p = part.Starts[j]; p < part.Starts[j + 1]; p++)
                {
                    pattern.Add(part.Indices[p], j, 0);
                }
            }
        }

        matrix = pattern.ToMatrix(n, n, places = new int[pattern.Count]);
        lu = LuFactor.For(matrix, kernels);
        ratios = new double[n];
        inverses = new double[n];
        right = new double[n];
        unknowns = new double[n];
        correction = new double[n];
        keepsY = new bool[n];
    }

    public bool Factor(double[] y, double[] z, bool[] yIsLarger, Func<bool> shouldStop)
    {
        (SparseMatrix m, SparseMatrix n) = (problem.M, problem.N);
        yIsLarger.CopyTo(keepsY, 0);
        Array.Clear(matrix.Entries);
        for (int j = 0; j < y.Length; j++)
        {
            inverses[j] = j < problem.FreeVariables ? 0 : 1 / (keepsY[j] ? y[j] : z[j]);
            ratios[j] = inverses[j] * (keepsY[j] ? z[j] : y[j]);
            double shift = j < problem.FreeVariables ? 0 : Shift * (keepsY[j] ? balances[j] : 1 / balances[j]);
            (double ofM, double ofN) = keepsY[j] ? (1, -ratios[j] - shift) : (-ratios[j] - shift, 1.0);
            for (int p = m.Starts[j]; p < m.Starts[j + 1]; p++)
            {
                matrix.Entries[places[p]] += ofM * m.Entries[p];
            }

            for (int p = n.Starts[j]; p < n.Starts[j + 1]; p++)
            {
                matrix.Entries[places[m.Entries.Length + p]] += ofN * n.Entries[p];
            }
        }

        return lu.Factor(matrix, shouldStop);
    }

    /// <summary>Solves with r = share × residual and c = targets, refining once.</summary>
    public void Solve(double share, double[] residual, double[] targets, double[] dy, double[] dz)
    {
        for (int j = 0; j < dy.Length; j++)
        {
            (dy[j], dz[j]) = keepsY[j] ? (0, targets[j] * inverses[j]) : (targets[j] * inverses[j], 0.0);
        }

        Vectors.Scale(share, residual, right);
        problem.M.MultiplyAdd(-1, dy, right);
        problem.N.MultiplyAdd(-1, dz, right);
        lu.Solve(right, unknowns);
        matrix.MultiplyAdd(-1, unknowns, right);
        lu.Solve(right, correction);
        for (int j = 0; j < dy.Length; j++)
        {
            double change = unknowns[j] + correction[j];
            dy[j] += keepsY[j] ? change : -ratios[j] * change;
            dz[j] += keepsY[j] ? -ratios[j] * change : change;
        }
    }
}
