using System.Numerics.Tensors;

namespace Dikin.Dense;

internal sealed partial class NativeKernels
{
    // The widest block given to dpotrf at once, and so the most that one small pivot sends to the managed kernel.
    private const int PivotBlock = 96;

    public override bool Cholesky(MatrixView a)
    {
        Require(a.Rows == a.Columns);
        if (a.Rows == 0)
        {
            return true;
        }

        if (!blas.HasPotrf)
        {
            return Fallback.Cholesky(a);
        }

        using var scope = Enter();
        return blas.Potrf(a.Rows, a.Data, Lead(a)) == 0 && PivotsClear(a, default);
    }

    public override int SignedCholesky(
        MatrixView panel, ReadOnlySpan<double> signs, ReadOnlySpan<double> floors, ReadOnlySpan<double> replacements)
    {
        int n = panel.Columns;
        Require(panel.Rows >= n);
        if (n == 0)
        {
            return 0;
        }

        if (!blas.HasPotrf)
        {
            return Fallback.SignedCholesky(panel, signs, floors, replacements);
        }

        using var scope = Enter();
        return Factor(panel, signs[..n], floors[..n], replacements[..n]);
    }

    // dpotrf can pass a NaN or an infinity without complaint, but any of them in the triangle reaches the diagonal.
    private static bool PivotsClear(MatrixView l, ReadOnlySpan<double> floors)
    {
        for (int j = 0; j < l.Columns; j++)
        {
            double root = l[j, j];
            if (!double.IsFinite(root) || (!floors.IsEmpty && root * root <= floors[j]))
            {
                return false;
            }
        }

        return true;
    }

    private static void CopyLower(MatrixView from, double factor, MatrixView to)
    {
        for (int j = 0; j < from.Columns; j++)
        {
            TensorPrimitives.Multiply(from.Column(j)[j..], factor, to.Column(j)[j..]);
        }
    }

    // LAPACK has no signed Cholesky without pivoting, so halve the columns down to narrow runs of one sign.
    private int Factor(
        MatrixView panel, ReadOnlySpan<double> signs, ReadOnlySpan<double> floors, ReadOnlySpan<double> replacements)
    {
        int n = panel.Columns, run = signs.IndexOfAnyExcept(signs[0]);
        if (run < 0 && n <= PivotBlock)
        {
            return TryFactorRun(panel, signs[0], floors) ? 0 : managed.SignedCholesky(panel, signs, floors, replacements);
        }

        bool changesOnce = run > 0 && !signs[run..].Contains(signs[0]);
        int left = changesOnce ? run : n / 2, right = n - left, below = panel.Rows - left;
        int first = Factor(panel.Block(0, 0, panel.Rows, left), signs[..left], floors[..left], replacements[..left]);
        if (first < 0)
        {
            return -1;
        }

        MatrixView rest = panel.Block(left, left, below, right);
        SubtractFactored(panel.Block(left, 0, below, left), signs[..left], rest);
        int second = Factor(rest, signs[left..], floors[left..], replacements[left..]);
        return second < 0 ? -1 : first + second;
    }

    /// <summary>sign·A₁₁ = L₁₁L₁₁ᵀ and L₂₁ = sign·A₂₁L₁₁⁻ᵀ. Changes nothing if a pivot is under its floor.</summary>
    private bool TryFactorRun(MatrixView panel, double sign, ReadOnlySpan<double> floors)
    {
        int n = panel.Columns;
        MatrixView top = panel.Block(0, 0, n, n), below = panel.Block(n, 0, panel.Rows - n, n);
        var l = new MatrixView(Reserve(ref block, n * n), n, n);
        CopyLower(top, sign, l);
        if (blas.Potrf(n, l.Data, n) != 0 || !PivotsClear(l, floors))
        {
            return false;
        }

        CopyLower(l, 1, top);
        if (below.Rows > 0)
        {
            blas.Trsm(left: false, transpose: true, below.Rows, n, sign, l.Data, n, below.Data, Lead(below));
        }

        return true;
    }

    /// <summary>C -= L diag(signs) Tᵀ on and below the diagonal, where T is as many of L's first rows as C has columns.</summary>
    private void SubtractFactored(MatrixView l, ReadOnlySpan<double> signs, MatrixView c)
    {
        MatrixView top = l.Block(0, 0, c.Columns, l.Columns);
        if (!signs.ContainsAnyExcept(signs[0]))
        {
            MultiplyLower(-signs[0], l, Op.None, top, Op.Transpose, 1, c);
            return;
        }

        var signed = new MatrixView(Reserve(ref work, top.Rows * top.Columns), top.Rows, top.Columns);
        for (int j = 0; j < top.Columns; j++)
        {
            TensorPrimitives.Multiply(top.Column(j), signs[j], signed.Column(j));
        }

        MultiplyLower(-1, l, Op.None, signed, Op.Transpose, 1, c);
    }
}
