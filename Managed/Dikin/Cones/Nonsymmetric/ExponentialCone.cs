using System.Runtime.CompilerServices;

namespace Dikin.Cones;

/// <summary>The closure of the triples (x, y, z) with y·exp(x/y) ≤ z and y > 0.</summary>
public sealed class ExponentialCone() : Cone(3)
{
    /// <summary>The least of three moves that end in the cone: raising z, lowering x, or going to the face y = 0.</summary>
    internal static double Distance(double x, double y, double z)
    {
        double toFace = Math.Max(Math.Max(x, Math.Abs(y)), -z);
        double raise = y > 0 ? (y * Math.Exp(x / y)) - z : toFace, lower = y > 0 && z > 0 ? x - (y * Math.Log(z / y)) : toFace;
        return Math.Max(0, Math.Min(toFace, Math.Min(raise, lower)));
    }

    /// <summary>(u, v, w) is in the dual cone exactly when (u - v, -u, w) is in the cone.</summary>
    internal static double DualDistance(ReadOnlySpan<double> z) => Distance(z[0] - z[1], -z[0], z[2]);

    internal override ConeSymmetry Symmetry => ExponentialSymmetry.Instance;

    internal override Cone Dual => new DualExponentialCone();

    internal override ConeBlock CreateBlock(ConeContext context) => new TripleBlock<Barrier>(default);

    internal override Cone ByMembership(int width) => SampledCones.Of(new ExponentialTest(dual: false), width, [-1, 0.5, 1.25]);

    internal override Cone ByBarrier() => BarrierCone.DualOf(new TripleBarrier<Barrier>(default));

    internal override double Violation(ReadOnlySpan<double> s) => Distance(s[0], s[1], s[2]);

    internal override double DualViolation(ReadOnlySpan<double> z) => DualDistance(z);

    /// <summary>F(u, v, w) = -log ψ - log(-u) - log w, with ψ = v - u + u log(-u/w).</summary>
    internal readonly struct Barrier : ITripleBarrier
    {
        public Triple Centre => new(-1.051383943750229, 0.5564096186043385, 1.2589678864644602);

        public bool IsInside(Triple s) => s.Y > 0 && s.Z > 0 && s.Y * Math.Log(s.Z / s.Y) > s.X;

        public bool IsInsideDual(Triple z) => z.X < 0 && z.Z > 0 && Psi(z).Value > 0;

        public Triple ConjugateSlack(Triple z)
        {
            (double psi, Triple gradient) = Psi(z);
            return (1 / psi * gradient) + new Triple(1 / z.X, 0, 1 / z.Z);
        }

        public Triple ConjugateDual(Triple s)
        {
            // p = -1/(uy) solves p + log(1 + p) = depth. The left side is concave, so Newton rises to the root.
            double logRatio = Math.Log(s.Z / s.Y), depth = logRatio - (s.X / s.Y), p = depth / 2, change;
            int rounds = 0;
            do
            {
                change = (depth - p - Numerics.Log1p(p)) * (1 + p) / (2 + p);
                p += change;
            }
            while (change > 1e-8 * p && ++rounds < 30);

            double u = -1 / (p * s.Y);
            return new(u, (1 / s.Y) + u - (u * (logRatio - depth + p)), (1 + (1 / p)) / s.Z);
        }

        public TripleRoot HessianRoot(Triple z)
        {
            (double psi, Triple gradient) = Psi(z);
            var root = new TripleRoot(-1 / z.X, 0, 1 / z.Z);
            root.Add(1 / Math.Sqrt(-z.X * psi) * new Triple(1, 0, gradient.Z));
            root.Add(1 / psi * gradient);
            return root;
        }

        public Triple Third(Triple z, Triple a, Triple b)
        {
            (double psi, Triple gradient) = Psi(z);
            Triple m = new(1, 0, gradient.Z);
            double u = 1 / z.X, w = 1 / z.Z, ma = m.Dot(a), mb = m.Dot(b), cross = ((a.Z * mb) + (b.Z * ma)) * w;
            Triple third = new(-u * ((ma * mb * u) + cross), 0, cross * w);
            return ITripleBarrier.ThirdOfLog(psi, gradient, -u, m, third, a, b)
                - (2 * new Triple(a.X * b.X * u * u * u, 0, a.Z * b.Z * w * w * w));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static (double Value, Triple Gradient) Psi(Triple z)
        {
            double ratio = -z.X / z.Z, log = Math.Log(ratio);
            return (z.Y - z.X + (z.X * log), new(log, 1, ratio));
        }
    }
}
