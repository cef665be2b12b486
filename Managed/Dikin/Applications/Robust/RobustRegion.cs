using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Saddle;
using Dikin.Sparse;

namespace Dikin.Applications;

/// <summary>The feasible set of a robust problem, as a plane and Ax ≤ b with rows of length 1, and a point inside it.</summary>
internal sealed class RobustRegion
{
    private const double Rounding = 1e-11;

    private readonly DenseMatrix reduced;
    private readonly double[] room, coordinates;

    public RobustRegion(DenseMatrix a, double[] lower, double[] upper, SaddleRun run)
    {
        int n = a.Columns;
        double[][] rows = [.. Enumerable.Range(0, a.Rows).Select(i => Enumerable.Range(0, n).Select(j => a[i, j]).ToArray())];
        Equalities = [.. Enumerable.Range(0, a.Rows).Where(i => lower[i] == upper[i]).Select(i => (rows[i], upper[i]))];
        Plane = new Subspace(n, Equalities);
        bool empty = Plane.IsEmpty;
        List<(double[] Row, double Side)> kept = [];
        for (int i = 0; i < a.Rows; i++)
        {
            empty |= lower[i] > upper[i];
            double[] along = [.. rows[i]];
            Plane.Project(along);
            double length = Vectors.Norm(rows[i]), value = Vectors.Dot(rows[i], Plane.Point);
            if (Vectors.Norm(along) <= Rounding * length)
            {
                // The equalities already decide this row.
                empty |= lower[i] < upper[i]
                    && Math.Max(lower[i] - value, value - upper[i]) > Rounding * length * Vectors.Norm(Plane.Point);
                continue;
            }

            foreach ((double sign, double side) in ((double, double)[])[(1, upper[i]), (-1, -lower[i])])
            {
                if (double.IsFinite(side))
                {
                    kept.Add((Array.ConvertAll(rows[i], entry => sign * entry / length), side / length));
                }
            }
        }

        A = new DenseMatrix(kept.Count, n);
        B = [.. kept.Select(row => row.Side)];
        new MatrixView([.. kept.SelectMany(row => row.Row)], n, kept.Count).TransposeTo(A);
        reduced = new DenseMatrix(kept.Count, Plane.Basis.Columns);
        room = [.. B];
        coordinates = new double[Plane.Basis.Columns];
        run.Kernels.Gemm(1, A, Op.None, Plane.Basis, Op.None, 0, reduced);
        A.MultiplyAdd(-1, Op.None, Plane.Point, room);
        double[] sizes = Array.ConvertAll(B, side => Math.Abs(side) + Vectors.Norm(Plane.Point));
        Kind = empty ? PolytopeKind.Empty : InteriorPoint.Find(reduced, room, run, coordinates, sizes);
    }

    public (double[] Row, double Value)[] Equalities { get; }

    public Subspace Plane { get; }

    public DenseMatrix A { get; }

    public double[] B { get; }

    /// <summary>Solid means only that the set has an interior within its plane.</summary>
    public PolytopeKind Kind { get; }

    public double[] Interior => At(coordinates);

    /// <summary>Halfway from the interior point to the optimum for the midpoints, which has the scale of the answer.</summary>
    public double[] Start(IntervalGame game, SaddleRun run)
    {
        (int n, int k) = (game.Size, coordinates.Length);
        if (k == 0)
        {
            return Interior;
        }

        DenseMatrix s = IntervalMethod.StartingMatrix(game, run.Kernels), scaled = new(n, k), half = new(n, k), p = new(k, k);
        Plane.Basis.ScaleRows(game.Scale, scaled);
        run.Kernels.Gemm(1, s, Op.None, scaled, Op.None, 0, half);
        run.Kernels.GemmLower(1, scaled, Op.Transpose, half, Op.None, 0, p);
        Svec.MirrorLower(p);
        double[] q = new double[k], w = new double[n];
        Vectors.Multiply(game.Scale, Plane.Point, w);
        half.Multiply(Op.Transpose, w, q);
        Plane.Basis.MultiplyAdd(0.5, Op.Transpose, game.LowerCost, q);
        Plane.Basis.MultiplyAdd(0.5, Op.Transpose, game.UpperCost, q);
        if (Math.Max(Vectors.MaxAbs(q), Vectors.MaxAbs(p.Data)) is > 0 and var size)
        {
            Vectors.Scale(1 / size, q, q);
            Vectors.Scale(1 / size, p.Data, p.Data);
        }

        Cone[] cones = room.Length == 0 ? [] : [new NonnegativeCone(room.Length)];
        var nominal = new Problem(q, SparseMatrix.FromDense(reduced.ToArray()), room, cones, SparseMatrix.FromDense(p.ToArray()));
        Solution solution = Solver.Solve(nominal, run.Preparatory with { Tolerance = 1e-6 }, run.Cancellation);
        return solution.Status == Status.Optimal
            ? At([.. solution.X.ToArray().Zip(coordinates, (far, near) => (far + near) / 2)])
            : Interior;
    }

    private double[] At(double[] u)
    {
        double[] x = [.. Plane.Point];
        Plane.Basis.MultiplyAdd(1, Op.None, u, x);
        return x;
    }
}
