namespace Dikin.Cones;

/// <summary>The barrier for the dual of a three-dimensional cone.</summary>
internal sealed class TripleBarrier<TBarrier>(TBarrier barrier) : ConeBarrier(3, degree: 3)
    where TBarrier : struct, ITripleBarrier
{
    public override void InteriorPoint(Span<double> x) => barrier.Centre.CopyTo(x);

    public override bool IsInterior(ReadOnlySpan<double> x) => barrier.IsInsideDual(Triple.Of(x));

    public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient) =>
        (-1 * barrier.ConjugateSlack(Triple.Of(x))).CopyTo(gradient);

    public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
    {
        ReadOnlySpan<Triple> rows = [Row(x, new(1, 0, 0)), Row(x, new(0, 1, 0)), Row(x, new(0, 0, 1))];
        for (int k = 0; k < 9; k++)
        {
            hessian[k] = rows[k % 3].Dot(rows[k / 3]);
        }
    }

    public override bool TryHessianRoot(ReadOnlySpan<double> x, Span<double> root)
    {
        (root[0], root[3], root[6]) = Row(x, new(1, 0, 0));
        (root[1], root[4], root[7]) = Row(x, new(0, 1, 0));
        (root[2], root[5], root[8]) = Row(x, new(0, 0, 1));
        return true;
    }

    public override bool TryThirdDerivative(ReadOnlySpan<double> x, ReadOnlySpan<double> d, Span<double> third)
    {
        barrier.Third(Triple.Of(x), Triple.Of(d), Triple.Of(d)).CopyTo(third);
        return true;
    }

    private Triple Row(ReadOnlySpan<double> x, Triple axis) => barrier.HessianRoot(Triple.Of(x)).Multiply(axis);
}
