using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>The homogeneous embedding of a scaled problem: the iterate, its residuals, and the cones' blocks.</summary>
internal sealed class Embedding
{
    public Embedding(Problem problem, ConeContext context)
    {
        (Problem, Context) = (problem, context);
        Footprint.Require(problem.ConeArray, withRows: true);
        Blocks = Array.ConvertAll(problem.ConeArray, cone => cone.CreateBlock(context));
        int offset = 0;
        foreach (ConeBlock block in Blocks)
        {
            block.Offset = offset;
            offset += block.Dimension;
            Degree += block.Degree;
        }

        Point = NewIterate();
        (ResidualX, SizeX) = (new double[problem.Variables], new double[problem.Variables]);
        (ResidualZ, SizeZ) = (new double[problem.Rows], new double[problem.Rows]);
        Px = new double[problem.Variables];
    }

    public Problem Problem { get; }

    public ConeContext Context { get; }

    public ConeBlock[] Blocks { get; }

    /// <summary>The sum of the cones' degrees, and 1 for τ and κ.</summary>
    public double Degree { get; } = 1;

    public Iterate Point { get; }

    /// <summary>Px + Aᵀz + qτ.</summary>
    public double[] ResidualX { get; }

    /// <summary>Ax + s - bτ.</summary>
    public double[] ResidualZ { get; }

    /// <summary>|P||x| + |A|ᵀ|z|, the size of the terms in <see cref="ResidualX"/>.</summary>
    public double[] SizeX { get; }

    /// <summary>|A||x|, the size of the terms in <see cref="ResidualZ"/>.</summary>
    public double[] SizeZ { get; }

    public double[] Px { get; }

    /// <summary>(sᵀz + τκ)/degree.</summary>
    public double Mu { get; private set; }

    public Iterate NewIterate() => new(Problem.Variables, Problem.Rows);

    public double MuAt(Iterate point) => (Vectors.Dot(point.S, point.Z) + (point.Tau * point.Kappa)) / Degree;

    /// <summary>Moves to x = 0, τ = κ = 1 and the centre of every cone.</summary>
    public void Centre()
    {
        Array.Clear(Point.X);
        Point.Tau = Point.Kappa = 1;
        foreach (ConeBlock block in Blocks)
        {
            block.Centre(block.Of(Point.S), block.Of(Point.Z));
        }
    }

    /// <summary>
    /// Brings μ, the scalings and the residuals up to date with <see cref="Point"/>. False if it is not interior.
    /// </summary>
    public bool Update()
    {
        Mu = MuAt(Point);
        if (!(Mu > 0 && double.IsFinite(Mu) && Point.Tau > 0 && Point.Kappa > 0))
        {
            return false;
        }

        foreach (ConeBlock block in Blocks)
        {
            if (!block.Update(block.Of(Point.S), block.Of(Point.Z), Mu))
            {
                return false;
            }
        }

        Passes.Run(2, Problem.A.Entries.Length, new Residuals(this));
        return true;
    }

    /// <summary>Writes each block's r for the central point with μ = target, and returns the same for τ and κ.</summary>
    public double Target(double target, double[] r)
    {
        foreach (ConeBlock block in Blocks)
        {
            block.Target(block.Of(Point.S), block.Of(Point.Z), target, block.Of(r));
        }

        return (Point.Tau * Point.Kappa) - target;
    }

    /// <summary>Adds each block's second-order term to r, and returns that of τ and κ.</summary>
    public double AddCorrection(Iterate direction, double weight, double[] r)
    {
        foreach (ConeBlock block in Blocks)
        {
            block.AddCorrection(
                block.Of(Point.S), block.Of(Point.Z), block.Of(direction.S), block.Of(direction.Z), weight, block.Of(r));
        }

        return weight * direction.Tau * direction.Kappa;
    }

    /// <summary>Adds to r what moves each block's products into the band, after the band's step along a direction.</summary>
    public void AddCentrality(Iterate direction, CentralityBand band, double[] r)
    {
        foreach (ConeBlock block in Blocks)
        {
            block.AddCentrality(
                block.Of(Point.S), block.Of(Point.Z), block.Of(direction.S), block.Of(direction.Z), band, block.Of(r));
        }
    }

    /// <summary>The longest step, up to the limit, that stays in the cones.</summary>
    public double MaxStep(Iterate direction, double limit)
    {
        limit = direction.Tau < 0 ? Math.Min(limit, -Point.Tau / direction.Tau) : limit;
        limit = direction.Kappa < 0 ? Math.Min(limit, -Point.Kappa / direction.Kappa) : limit;
        for (int k = 0; k < Blocks.Length && limit > 0; k++)
        {
            ConeBlock block = Blocks[k];
            limit = block.MaxStep(block.Of(Point.S), block.Of(Point.Z), block.Of(direction.S), block.Of(direction.Z), limit);
        }

        return limit;
    }

    /// <summary>Whether every block would go on from a trial point.</summary>
    public bool Accepts(Iterate trial)
    {
        double mu = MuAt(trial);
        foreach (ConeBlock block in Blocks)
        {
            if (!block.Accepts(block.Of(trial.S), block.Of(trial.Z), mu))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>One pass over A serves both sides, unless each has a thread of its own.</summary>
    private void UpdateResiduals<TColumns, TRows>()
        where TColumns : struct, ICount
        where TRows : struct, ICount
    {
        if (TColumns.Value > 0)
        {
            Array.Clear(Px);
            Array.Clear(SizeX);
            if (Problem.P.Entries.Length > 0)
            {
                Problem.P.AddProducts<One, Zero, One>([], [], [], Point.X, Px, SizeX);
            }

            Px.CopyTo(ResidualX, 0);
        }

        if (TRows.Value > 0)
        {
            Vectors.AddScaled(-Point.Tau, Problem.B, Point.S, ResidualZ);
            Array.Clear(SizeZ);
        }

        Problem.A.AddProducts<TColumns, TRows, One>(Point.X, ResidualZ, SizeZ, Point.Z, ResidualX, SizeX);
        (double[] sums, double[] q, double tau) = (ResidualX, Problem.Cost, Point.Tau);
        for (int j = 0; TColumns.Value > 0 && j < sums.Length; j++)
        {
            sums[j] += q[j] * tau;
        }
    }

    /// <summary>The columns' residuals and the rows', as two items.</summary>
    private readonly struct Residuals(Embedding embedding) : IPass
    {
        public void Run(int from, int to)
        {
            if (to - from == 2)
            {
                embedding.UpdateResiduals<One, One>();
            }
            else if (from == 0)
            {
                embedding.UpdateResiduals<One, Zero>();
            }
            else
            {
                embedding.UpdateResiduals<Zero, One>();
            }
        }
    }
}
