using Dikin.Cones;
using Dikin.Dense;
using Dikin.Kkt;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// The linearized embedding, with residuals rx and rz:
///   P dx + Aᵀdz + q dτ = -η rx,   A dx + ds - b dτ = -η rz,   ds + H dz = -r,   τ dκ + κ dτ = -rκ,
/// and the row for the gap. The unknowns are t = dτ/τ, u = dx - tx and v = dz - tz: in these, q and b drop out in favour of the
/// residuals, so nothing cancels as μ falls. The gap's row is used in the form that the other rows make of it:
///   rxᵀu - rzᵀv + (zᵀds + sᵀdz) - rκ + (η - t)(sᵀz + τκ) = 0.
/// </summary>
internal sealed class NewtonSystem
{
    private const int MostRetunings = 8;

    /// <summary>An error that is not worth another factorization, in units of what is harmless.</summary>
    private const double Tolerable = 3;

    private static readonly (double Variables, double Rows)[] Moves = [(1, 30), (1 / 30.0, 1), (30, 1), (1, 1 / 30.0)];

    private readonly Embedding embedding;
    private readonly Problem problem;
    private readonly Refinement refinement;
    private readonly SchurBlock[] schurBlocks;
    private readonly DiagonalBlock[] diagonalBlocks;
    private readonly ConeBlock[] explicitBlocks;

    /// <summary>Whether any block takes its ds from the constraint, which then holds exactly.</summary>
    private readonly bool anySlackFromConstraint;

    /// <summary>(u, v) for t = 1 and no right side, and the coefficients of u and v in the gap's row.</summary>
    private readonly double[] unitU, unitV, gapU, gapV;

    /// <summary>H⁻¹rz in the rows of Schur blocks, and zero elsewhere.</summary>
    private readonly double[] inverseResidual;

    /// <summary>The rows that the unknown v covers; Schur blocks before and after them are left out.</summary>
    private readonly Range explicitRows;

    private readonly double[] rowScratch, zeros;
    private double gapSlope;

    /// <summary>The factors on the regularization that <see cref="Retune"/> found, and the move that last helped.</summary>
    private (double Variables, double Rows) tuning = (1, 1);
    private int move;

    public NewtonSystem(Embedding embedding)
    {
        this.embedding = embedding;
        problem = embedding.Problem;
        Kkt = new KktSystem(problem, embedding.Blocks, embedding.Context.Kernels);
        schurBlocks = [.. embedding.Blocks.OfType<SchurBlock>()];
        diagonalBlocks = [.. embedding.Blocks.OfType<DiagonalBlock>()];
        explicitBlocks = [.. embedding.Blocks.Where(block => block is not SchurBlock)];
        anySlackFromConstraint = diagonalBlocks.Length < embedding.Blocks.Length;
        (int n, int m) = (problem.Variables, problem.Rows);
        explicitRows = explicitBlocks is [var head, ..]
            ? head.Offset..(explicitBlocks[^1].Offset + explicitBlocks[^1].Dimension)
            : default;
        int end = explicitRows.End.Value;
        int schurRows = schurBlocks.Length > 0 ? m : 0;
        (unitU, gapU, unitV, gapV) = (new double[n], new double[n], new double[end], new double[end]);
        (inverseResidual, rowScratch) = (new double[schurRows], new double[schurRows]);
        zeros = new double[diagonalBlocks.Select(block => block.Dimension).DefaultIfEmpty().Max()];
        refinement = new Refinement(embedding, this);
    }

    public KktSystem Kkt { get; }

    /// <summary>The last refined solve's remaining error, in units of what is harmless.</summary>
    public double Error => refinement.Error;

    /// <summary>Refines every later solve nearly to rounding.</summary>
    public NewtonSystem Exactly()
    {
        refinement.Leniency = 1e-6;
        return this;
    }

    /// <summary>Begins a solve: takes in the problem's current values.</summary>
    public void Load()
    {
        Kkt.Load();
        refinement.Reset();
        tuning = (1, 1);
        move = 0;
    }

    /// <summary>Factors at the embedding's last update. False on numerical failure, or if the solve should stop.</summary>
    public bool Factor()
    {
        var regularization = Regularization.At(embedding.Point, embedding.Point.Tau, embedding.Mu);
        if (!Kkt.Factor(regularization.Times(tuning), embedding.Context.ShouldStop))
        {
            return false;
        }

        Iterate point = embedding.Point;
        double[] rz = embedding.ResidualZ;
        gapSlope = -embedding.Mu * embedding.Degree;
        foreach (ConeBlock block in explicitBlocks)
        {
            Span<double> s = block.Of(point.S), z = block.Of(point.Z), h = block.Of(unitV), residual = block.Of(rz);
            Span<double> gap = block.Of(gapV);
            if (block is DiagonalBlock { HasPrimalDualScaling: true })
            {
                // Here Hz is s itself.
                Vectors.Scale(-1, residual, gap);
                Vectors.AddScaled(1, s, gap, h);
                Vectors.AddScaled(1, s, h);
                continue;
            }

            block.ScaledDual(s, h);
            for (int i = 0; i < s.Length; i++)
            {
                gapSlope += (s[i] - h[i]) * z[i];
                gap[i] = s[i] - h[i] - residual[i];
                h[i] += s[i] - residual[i];
            }
        }

        embedding.ResidualX.CopyTo(gapU, 0);
        Vectors.Scale(-1, gapU, unitU);
        if (schurBlocks.Length > 0)
        {
            foreach (SchurBlock block in schurBlocks)
            {
                Span<double> y = block.Of(inverseResidual), z = block.Of(point.Z), residual = block.Of(rz);
                y.Clear();
                block.AddInverse(1, residual, y, patternOnly: true);
                Vectors.AddScaled(-0.5, y, z, block.Of(rowScratch));
                gapSlope += (2 * Vectors.Dot(z, residual)) - Vectors.Dot(y, residual);
            }

            problem.A.TransposeMultiplyAdd(2, rowScratch, unitU);
            problem.A.TransposeMultiplyAdd(-1, inverseResidual, gapU);
        }

        Kkt.Solve(unitU, unitV);
        gapSlope += Vectors.Dot(gapU, unitU) + Vectors.Dot(gapV.AsSpan(explicitRows), unitV.AsSpan(explicitRows));
        refinement.Prepare();
        return double.IsFinite(gapSlope) && gapSlope != 0;
    }

    /// <summary>
    /// The direction that removes the share η of the residuals, with the targets r and rκ. Without refinement it is only
    /// good for judging a step. False if it is not finite.
    /// </summary>
    public bool Solve(double eta, double[] r, double rKappa, Iterate direction, bool refine = true)
    {
        Iterate point = embedding.Point;
        double[] rz = embedding.ResidualZ;
        double gap = (eta * embedding.Mu * embedding.Degree) - rKappa;
        Vectors.Scale(-eta, embedding.ResidualX, direction.X);
        Vectors.AddScaled(-eta, rz.AsSpan(explicitRows), r.AsSpan(explicitRows), direction.Z.AsSpan(explicitRows));
        gap -= schurBlocks.Length == 0 ? Vectors.Dot(point.Z, r) : 0;
        if (schurBlocks.Length > 0)
        {
            foreach (SchurBlock block in schurBlocks)
            {
                Vectors.AddScaled(-eta, block.Of(inverseResidual), block.Of(r), block.Of(rowScratch));
                gap += Vectors.Dot(block.Of(rowScratch), block.Of(rz)) - Vectors.Dot(block.Of(r), block.Of(point.S));
            }

            foreach (ConeBlock block in explicitBlocks)
            {
                gap -= Vectors.Dot(block.Of(r), block.Of(point.Z));
            }

            problem.A.TransposeMultiplyAdd(1, rowScratch, direction.X);
        }

        Complete(eta, r, rKappa, gap, direction);
        if (refine)
        {
            refinement.Refine(eta, direction);
        }

        return double.IsFinite(direction.Tau + Vectors.Dot(direction.S, direction.Z));
    }

    /// <summary>
    /// Follows a solve that refinement could not make accurate. Too little regularization lets rounding in and too much
    /// hides small pivots, so this climbs towards better amounts, and solves again. Later factorizations keep them.
    /// </summary>
    public bool Retune(double eta, double[] r, double rKappa, Iterate direction)
    {
        (double least, (double Variables, double Rows) best) = (Error, tuning);
        for (int round = 0, failures = 0; round < MostRetunings && failures < Moves.Length && least > Tolerable; round++)
        {
            tuning = (best.Variables * Moves[move].Variables, best.Rows * Moves[move].Rows);
            if (Factor() && Solve(eta, r, rKappa, direction) && Error < 0.7 * least)
            {
                (least, best, failures) = (Error, tuning, 1);
            }
            else
            {
                (move, failures) = ((move + 1) % Moves.Length, failures + 1);
            }
        }

        bool isCurrent = tuning == best;
        tuning = best;
        return isCurrent || (Factor() && Solve(eta, r, rKappa, direction));
    }

    /// <summary>
    /// Overwrites errors in the two linear rows, given in X and Z, with the direction that removes them and nothing else.
    /// </summary>
    public void Correct(Iterate direction) => Complete(0, null, 0, 0, direction);

    /// <summary>The left sides of the two linear rows; the second is zero where ds was taken from it.</summary>
    public void Apply(Iterate direction, Span<double> columns, Span<double> rows) =>
        Passes.Run(2, problem.A.Entries.Length, new Applying(problem, direction, columns, diagonalBlocks.Length > 0 ? rows : []));

    /// <summary>From the right side, in X and Z, and the constant of the gap's row, to the whole direction.</summary>
    private void Complete(double eta, double[]? r, double rKappa, double gap, Iterate direction)
    {
        Iterate point = embedding.Point;
        Kkt.Solve(direction.X, direction.Z);
        Span<double> v = direction.Z.AsSpan(explicitRows);
        double t = -(gap + Vectors.Dot(gapU, direction.X) + Vectors.Dot(gapV.AsSpan(explicitRows), v)) / gapSlope;
        Vectors.AddScaled(t, unitU, direction.X);
        Vectors.AddScaled(t, unitV.AsSpan(explicitRows), v);
        if (anySlackFromConstraint)
        {
            Vectors.Scale(t, point.S, direction.S);
            Vectors.AddScaled(-eta - t, embedding.ResidualZ, direction.S);
            problem.A.MultiplyAdd(-1, direction.X, direction.S);
        }

        Vectors.AddScaled(t, point.X, direction.X);
        Vectors.AddScaled(t, point.Z.AsSpan(explicitRows), v);
        (direction.Tau, direction.Kappa) = (t * point.Tau, (-rKappa / point.Tau) - (t * point.Kappa));
        foreach (DiagonalBlock block in diagonalBlocks)
        {
            block.SlackStep(
                r is null ? zeros.AsSpan(0, block.Dimension) : block.Of(r), block.Of(direction.Z), block.Of(direction.S));
        }

        foreach (SchurBlock block in schurBlocks)
        {
            Span<double> dz = block.Of(direction.Z);
            if (r is null)
            {
                dz.Clear();
            }
            else
            {
                Vectors.Scale(-1, block.Of(r), dz);
            }

            block.AddInverse(-1, block.Of(direction.S), dz, patternOnly: false);
        }
    }

    /// <summary>The products with Aᵀ and with A, as two items.</summary>
    private readonly ref struct Applying(Problem problem, Iterate direction, Span<double> columns, Span<double> rows) : IPass
    {
        private readonly Span<double> columns = columns, rows = rows;

        public void Run(int from, int to)
        {
            if (from == 0)
            {
                Vectors.Scale(direction.Tau, problem.Q, columns);
                problem.A.TransposeMultiplyAdd(1, direction.Z, columns);
                if (problem.P.Entries.Length > 0)
                {
                    problem.P.TransposeMultiplyAdd(1, direction.X, columns);
                }
            }

            if (to == 2 && !rows.IsEmpty)
            {
                Vectors.AddScaled(-direction.Tau, problem.B, direction.S, rows);
                problem.A.AddProducts<Zero, One, Zero>(direction.X, rows, [], [], [], []);
            }
        }
    }
}
