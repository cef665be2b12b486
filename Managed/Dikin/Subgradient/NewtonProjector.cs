using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Subgradient;

/// <summary>Projects onto a <see cref="BoundedSet"/> by the damped Newton method, from the last projection.</summary>
internal sealed class NewtonProjector : Projector
{
    private readonly ISetBarrier barrier;
    private readonly SparseMatrix equations;
    private readonly DenseKernels kernels;
    private readonly int n, m;
    private readonly double[] rightSide, last, probe, step, residual, factor, normals, gram;
    private double lastWeight = 1;

    public NewtonProjector(ISetBarrier barrier, SparseMatrix equations, double[] rightSide, DenseKernels kernels)
    {
        (this.barrier, this.equations, this.rightSide, this.kernels) = (barrier, equations, rightSide, kernels);
        (n, m) = (equations.Columns, equations.Rows);
        MemoryGuard.RequireArrays(Math.Max((double)n * n, (double)m * m), 1, "The Hessian of the set's barrier");
        (last, probe, step, residual) = (new double[n], new double[n], new double[n], new double[m]);
        (factor, normals, gram) = (new double[n * n], new double[n * m], new double[m * m]);
        barrier.InteriorPoint(last);
    }

    public override bool Project(ReadOnlySpan<double> s, double beta, Span<double> x)
    {
        last.CopyTo(probe, 0);
        if (!Centre(s, 1 / beta, 1e-6))
        {
            return false;
        }

        lastWeight = 1 / beta;
        probe.CopyTo(last, 0);
        probe.CopyTo(x);
        return true;
    }

    /// <summary>
    /// Follows the central path. Within a Newton decrement δ of it, no point gains more than (ν + (δ + √ν)δ/(1 - δ))/t.
    /// </summary>
    public override double Support(ReadOnlySpan<double> s)
    {
        const double Decrement = 1e-2, Growth = 5, Reach = 1e5;
        double slack = barrier.Degree + ((Decrement + Math.Sqrt(barrier.Degree)) * Decrement / (1 - Decrement));
        double bound = Vectors.MaxAbs(s) == 0 ? 0 : double.PositiveInfinity;
        last.CopyTo(probe, 0);
        for (double t = lastWeight; t < Reach * lastWeight && Centre(s, t, Decrement); t *= Growth)
        {
            bound = Math.Min(bound, Vectors.Dot(s, probe) + (slack / t));
        }

        return bound;
    }

    public override double LocalNorm(Span<double> x, Span<double> g)
    {
        g.CopyTo(step);
        Array.Clear(residual);
        return Whiten();
    }

    /// <summary>Moves the probe to the minimizer of F(x) - t⟨s, x⟩ on the equations.</summary>
    private bool Centre(ReadOnlySpan<double> s, double t, double accuracy)
    {
        const int MostSteps = 500;
        const double Quadratic = 0.25;
        for (int k = 0; k < MostSteps && Factor(); k++)
        {
            Array.Clear(step);
            barrier.Gradient(probe, step);
            Vectors.Scale(-1, step, step);
            Vectors.AddScaled(t, s, step);
            Vectors.Scale(-1, rightSide, residual);
            equations.MultiplyAdd(1, probe, residual);
            double decrement = Whiten();
            MatrixVector.Solve(new MatrixView(factor, n, n), Op.Transpose, step);

            // A full step inside the Dikin ellipsoid lands on the equations, and squares the decrement.
            Vectors.AddScaled(decrement < Quadratic ? 1 : 1 / (1 + decrement), step, probe);
            if (!double.IsFinite(Vectors.MaxAbs(probe)) || !barrier.IsInterior(probe))
            {
                return false;
            }

            if (decrement <= accuracy)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>F'' = LLᵀ at the probe, the equations' normals W = L⁻¹Eᵀ, and the factor of WᵀW.</summary>
    private bool Factor()
    {
        MatrixView l = new(factor, n, n), w = new(normals, n, m), g = new(gram, m, m);
        Array.Clear(factor);
        barrier.Hessian(probe, factor);
        bool definite = kernels.Cholesky(l);
        if (!definite || m == 0)
        {
            return definite;
        }

        Array.Clear(normals);
        for (int j = 0; j < n; j++)
        {
            for (int p = equations.Starts[j]; p < equations.Starts[j + 1]; p++)
            {
                w[j, equations.Indices[p]] = equations.Entries[p];
            }
        }

        kernels.SolveLeft(l, Op.None, w);
        kernels.Syrk(1, w, Op.Transpose, 0, g);
        return kernels.Cholesky(g);
    }

    /// <summary>Replaces the step by the nearest d to L⁻¹·step with Wᵀd = -residual, and returns its length.</summary>
    private double Whiten()
    {
        MatrixVector.Solve(new MatrixView(factor, n, n), Op.None, step);
        if (m > 0)
        {
            MatrixView w = new(normals, n, m), g = new(gram, m, m);
            MatrixVector.MultiplyAdd(1, w, Op.Transpose, step, residual);
            MatrixVector.Solve(g, Op.None, residual);
            MatrixVector.Solve(g, Op.Transpose, residual);
            MatrixVector.MultiplyAdd(-1, w, Op.None, residual, step);
        }

        return Vectors.Norm(step);
    }
}
