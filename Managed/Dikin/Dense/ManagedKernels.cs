using System.Numerics.Tensors;

namespace Dikin.Dense;

/// <summary>The dense operations in C#, column by column.</summary>
internal sealed class ManagedKernels : DenseKernels
{
    private double[] scratch = [];

    public ManagedKernels(int threads = 1) => ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);

    public override Backend Used => Backend.Managed;

    public override void Gemm(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c) =>
        Multiply(alpha, a, opA, b, opB, beta, c, lower: false);

    public override void GemmLower(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c) =>
        Multiply(alpha, a, opA, b, opB, beta, c, lower: true);

    public override void Syrk(double alpha, MatrixView a, Op op, double beta, MatrixView c) =>
        Multiply(alpha, a, op, a, op == Op.None ? Op.Transpose : Op.None, beta, c, lower: true);

    public override void SolveLeft(MatrixView l, Op op, MatrixView b)
    {
        for (int j = 0; j < b.Columns; j++)
        {
            MatrixVector.Solve(l, op, b.Column(j));
        }
    }

    public override void SolveRight(MatrixView l, Op op, MatrixView b)
    {
        int n = l.Rows;
        for (int step = 0; step < n; step++)
        {
            int j = op == Op.None ? n - 1 - step : step;
            Span<double> x = b.Column(j);
            for (int done = 0; done < step; done++)
            {
                int k = op == Op.None ? n - 1 - done : done;
                TensorPrimitives.MultiplyAdd(b.Column(k), op == Op.None ? -l[k, j] : -l[j, k], x, x);
            }

            TensorPrimitives.Divide(x, l[j, j], x);
        }
    }

    public override bool Cholesky(MatrixView a) => Factor(a, default, default, default) == 0;

    public override int SignedCholesky(
        MatrixView panel, ReadOnlySpan<double> signs, ReadOnlySpan<double> floors, ReadOnlySpan<double> replacements) =>
        Factor(panel, signs, floors, replacements);

    public override void InvertFromCholesky(MatrixView l)
    {
        int n = l.Rows;
        for (int j = 0; j < n; j++)
        {
            // The trailing block of the inverse depends on the trailing block of L alone.
            Span<double> x = Scratch(n - j);
            MatrixView rest = l.Block(j, j, n - j, n - j);
            x.Clear();
            x[0] = 1;
            MatrixVector.Solve(rest, Op.None, x);
            MatrixVector.Solve(rest, Op.Transpose, x);
            x.CopyTo(rest.Column(0));
        }
    }

    public override bool SymmetricEigen(MatrixView a, Span<double> values, bool wantVectors) =>
        SymmetricEigensolver.Solve(a, values[..a.Rows], wantVectors, Scratch(3 * a.Rows));

    private static int Factor(MatrixView a, ReadOnlySpan<double> signs, ReadOnlySpan<double> floors, ReadOnlySpan<double> replacements)
    {
        int replaced = 0;
        for (int j = 0; j < a.Columns; j++)
        {
            Span<double> x = a.Column(j)[j..];
            for (int k = 0; k < j; k++)
            {
                TensorPrimitives.MultiplyAdd(a.Column(k)[j..], signs.IsEmpty ? -a[j, k] : -signs[k] * a[j, k], x, x);
            }

            double sign = signs.IsEmpty ? 1 : signs[j], pivot = sign * x[0];
            if (!double.IsFinite(pivot) || (signs.IsEmpty && pivot <= 0))
            {
                return -1;
            }

            if (!signs.IsEmpty && pivot <= floors[j])
            {
                pivot = replacements[j];
                replaced++;
            }

            double root = Math.Sqrt(pivot);
            TensorPrimitives.Multiply(x, sign / root, x);
            x[0] = root;
        }

        return replaced;
    }

    private void Multiply(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c, bool lower)
    {
        int depth = opA == Op.None ? a.Columns : a.Rows;
        Span<double> x = Scratch(depth);
        for (int j = 0; j < c.Columns && (lower ? j : 0) < c.Rows; j++)
        {
            int top = lower ? j : 0;
            Span<double> y = c.Column(j)[top..];
            if (beta == 0)
            {
                y.Clear();
            }
            else
            {
                TensorPrimitives.Multiply(y, beta, y);
            }

            for (int k = 0; k < depth; k++)
            {
                x[k] = opB == Op.None ? b[k, j] : b[j, k];
            }

            MatrixVector.MultiplyAdd(alpha, opA == Op.None ? a.Block(top, 0, y.Length, depth) : a.Block(0, top, depth, y.Length), opA, x, y);
        }
    }

    private Span<double> Scratch(int length)
    {
        if (scratch.Length < length)
        {
            scratch = new double[length];
        }

        return scratch.AsSpan(0, length);
    }
}
