namespace Dikin.Cones;

/// <summary>A three-dimensional cone K, with a barrier F of degree 3 for its dual.</summary>
internal interface ITripleBarrier
{
    /// <summary>The point with s = z = -F'(z).</summary>
    Triple Centre { get; }

    bool IsInside(Triple s);

    bool IsInsideDual(Triple z);

    /// <summary>-F'(z), which lies inside K.</summary>
    Triple ConjugateSlack(Triple z);

    /// <summary>The z with -F'(z) = s.</summary>
    Triple ConjugateDual(Triple s);

    /// <summary>The triangular root of F''(z).</summary>
    TripleRoot HessianRoot(Triple z);

    /// <summary>F'''(z)[a, b].</summary>
    Triple Third(Triple z, Triple a, Triple b);

    /// <summary>The third derivative of -log ψ along a and b, given ψ' and, for ψ'' = -c·mmᵀ, c, m and ψ'''[a, b].</summary>
    static Triple ThirdOfLog(double psi, Triple gradient, double c, Triple m, Triple third, Triple a, Triple b)
    {
        double inverse = 1 / psi, ga = gradient.Dot(a) * inverse, gb = gradient.Dot(b) * inverse, ma = m.Dot(a), mb = m.Dot(b);
        return -inverse * (third + (c * ((ma * gb) + (mb * ga)) * m) + (((c * ma * mb * inverse) + (2 * ga * gb)) * gradient));
    }
}
