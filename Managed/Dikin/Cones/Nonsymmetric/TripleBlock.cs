namespace Dikin.Cones;

/// <summary>
/// The primal-dual scaling of a three-dimensional cone that is not symmetric, after Dahl and Andersen: the BFGS update of
/// μF''(z) that maps z to s and the conjugate of s to the conjugate of z.
/// </summary>
internal sealed class TripleBlock<TBarrier>(TBarrier barrier) : WhitenedBlock(3, degree: 3)
    where TBarrier : struct, ITripleBarrier
{
    /// <summary>Nearer to the cone's own central path than this, the second secant equation is rounding noise.</summary>
    private const double Central = 1e-6;

    /// <summary>An iterate is kept while the conjugate points' mean product is at most 1/(βμ).</summary>
    private const double Beta = 0.005;

    private const int Bisections = 12;

    private TripleRoot root;
    private Triple conjugate, row0, row1, row2;

    /// <summary>The last point whose conjugates were found. An accepted trial point comes back as the next iterate.</summary>
    private (Triple Slack, Triple Dual, Triple ConjugateSlack, Triple ConjugateDual) seen;

    public override bool IsSymmetric => false;

    public override void Centre(Span<double> s, Span<double> z)
    {
        barrier.Centre.CopyTo(s);
        barrier.Centre.CopyTo(z);
    }

    public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
    {
        Triple slack = Triple.Of(s), dual = Triple.Of(z);
        if (!FindConjugates(slack, dual))
        {
            return false;
        }

        conjugate = seen.ConjugateSlack;
        root = barrier.HessianRoot(dual);

        // In the coordinates where F''(z) = I, the conjugate of z is z itself and every quantity is of order one.
        Triple zHat = root.Multiply(dual), sHat = root.SolveTransposed(slack), sUnit = sHat.Unit();
        double product = sHat.Dot(zHat), ownMu = product / 3;
        Triple sOff = sHat - (ownMu * zHat), zOff = zHat - (ownMu * root.Multiply(seen.ConjugateDual));
        zOff -= zOff.Dot(sUnit) * sUnit;
        double offProduct = sOff.Dot(zOff);
        Triple second, third;
        if (offProduct > Central * product)
        {
            Triple normal = sHat.Cross(sOff);
            second = 1 / Math.Sqrt(offProduct) * zOff;
            third = 1 / (normal.Dot(zHat.Cross(zOff).Unit()) * Math.Sqrt(ownMu)) * normal;
        }
        else
        {
            second = 1 / Math.Sqrt(ownMu) * sUnit.Cross(Math.Abs(sUnit.X) < 0.5 ? new(1, 0, 0) : new(0, 1, 0)).Unit();
            third = sUnit.Cross(second);
        }

        row0 = 1 / Math.Sqrt(product) * dual;
        row1 = root.Solve(second);
        row2 = root.Solve(third);
        return double.IsFinite(row0.Dot(row0) + row1.Dot(row1) + row2.Dot(row2));
    }

    public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) =>
        (Triple.Of(s) - (target * conjugate)).CopyTo(r);

    /// <summary>The term is -½F'''(z)[dz, F''(z)⁻¹ds], which on the orthant is Mehrotra's.</summary>
    public override void AddCorrection(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
        double weight, Span<double> r)
    {
        Triple third = barrier.Third(Triple.Of(z), Triple.Of(dz), root.Solve(root.SolveTransposed(Triple.Of(ds))));
        (Triple.Of(r) - (0.5 * weight * third)).CopyTo(r);
    }

    public override double MaxStep(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit)
    {
        Triple slack = Triple.Of(s), dual = Triple.Of(z), slackStep = Triple.Of(ds), dualStep = Triple.Of(dz);
        double low = 0, high = limit, trial = limit;
        for (int round = 0; round < Bisections || (low == 0 && high > 1e-12); round++)
        {
            bool inside = barrier.IsInside(slack + (trial * slackStep)) && barrier.IsInsideDual(dual + (trial * dualStep));
            if (inside && round == 0)
            {
                return limit;
            }

            (low, high) = inside ? (trial, high) : (low, trial);
            trial = 0.5 * (low + high);
        }

        return low;
    }

    public override bool Accepts(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu) =>
        FindConjugates(Triple.Of(s), Triple.Of(z)) && Beta * mu * seen.ConjugateSlack.Dot(seen.ConjugateDual) <= 3;

    public override void Whiten(Span<double> vectors)
    {
        for (int at = 0; at < vectors.Length; at += 3)
        {
            Triple v = Triple.Of(vectors[at..]);
            new Triple(row0.Dot(v), row1.Dot(v), row2.Dot(v)).CopyTo(vectors[at..]);
        }
    }

    public override void WhitenTransposed(Span<double> vector) =>
        ((vector[0] * row0) + (vector[1] * row1) + (vector[2] * row2)).CopyTo(vector);

    /// <summary>False if the point is not interior.</summary>
    private bool FindConjugates(Triple slack, Triple dual)
    {
        if (slack == seen.Slack && dual == seen.Dual && slack != default)
        {
            return true;
        }

        if (!barrier.IsInside(slack) || !barrier.IsInsideDual(dual))
        {
            return false;
        }

        seen = (slack, dual, barrier.ConjugateSlack(dual), barrier.ConjugateDual(slack));
        return true;
    }
}
