using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Support;

/// <summary>A random problem built around a point near its central path, at μ = 1.</summary>
internal sealed record Central(Problem Problem, FeasiblePoint Start)
{
    /// <summary>Each cone's proximity is the same, and their root sum of squares is the given one.</summary>
    public static Central Create(Cone[] cones, int variables, double proximity, Random random)
    {
        List<double> s = [], z = [];
        int held = cones.Count(cone => cone is not ZeroCone);
        foreach (Cone cone in cones)
        {
            (double[] slack, double[] dual) = ConePoints.Interior(cone, random);
            if (cone is not ZeroCone)
            {
                (ConeBarrier barrier, bool isForDual) = Barriers.Of(cone);
                var at = new BarrierPoint(barrier, DenseKernels.Create());
                at.Evaluate(isForDual ? dual : slack);

                // Orthogonal to x, so that μ stays 1.
                double[] off = random.Normals(cone.Dimension);
                off = off.Plus(-off.Dot(at.WhitenedGradient) / barrier.Degree, at.WhitenedGradient);
                off = off.Times(proximity / Math.Sqrt(held * off.Dot(off)));
                at.Multiply(Op.None, off);
                off.Plus(-1, at.Gradient).CopyTo(isForDual ? slack : dual, 0);
            }

            s.AddRange(slack);
            z.AddRange(dual);
        }

        double[][] columns = [.. Enumerable.Range(0, variables).Select(_ => random.Normals(s.Count))];
        double[] x = random.Normals(variables);
        var a = SparseMatrix.FromTriplets(
            s.Count, variables, columns.SelectMany((column, j) => column.Select((entry, i) => (i, j, entry))));
        double[] b = [.. s.Select((slack, i) => slack + x.Dot(columns.Select(column => column[i])))];
        return new Central(new Problem([.. columns.Select(column => -column.Dot(z))], a, b, cones), new FeasiblePoint(x, [.. z]));
    }
}
