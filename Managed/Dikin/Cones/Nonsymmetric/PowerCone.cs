namespace Dikin.Cones;

/// <summary>The cone ∏ xᵢ^αᵢ ≥ ‖y‖ with x ≥ 0. Its rows are x, one for each weight, and then y.</summary>
public sealed class PowerCone : Cone
{
    private readonly PowerShape shape;

    /// <summary>A power cone; the weights are divided by their sum.</summary>
    /// <param name="weights">The positive exponents α.</param>
    /// <param name="normDimension">The length of y.</param>
    public PowerCone(ReadOnlySpan<double> weights, int normDimension = 1)
        : base(weights.Length + normDimension) => shape = new PowerShape(weights, normDimension);

    /// <summary>The exponents, which sum to 1.</summary>
    public ReadOnlySpan<double> Weights => shape.Weights;

    /// <summary>The length of y.</summary>
    public int NormDimension => shape.NormDimension;

    internal override ConeSymmetry Symmetry => field ??= new MeanSymmetry(shape.Weights);

    internal override Cone Dual => new DualPowerCone(Weights, NormDimension);

    internal override ConeBlock CreateBlock(ConeContext context) => new TripleBlock<Barrier>(new Barrier(Weights[0], Weights[1]));

    internal override bool Lower(ConeLowering lowering) =>
        (Weights.Length, NormDimension) != (2, 1) && shape.Lower(lowering, dual: false);

    internal override Cone ByMembership(int width) =>
        SampledCones.Of(new PowerTest(shape.Weights, dual: false), width, SampledCones.Ones(Weights.Length, Dimension));

    internal override Cone ByBarrier() => BarrierCone.DualOf(new TripleBarrier<Barrier>(new Barrier(Weights[0], Weights[1])));

    internal override bool IsSameAs(Cone other) => base.IsSameAs(other) && ((PowerCone)other).Weights.SequenceEqual(Weights);

    internal override double Violation(ReadOnlySpan<double> s) => shape.Violation(s, dual: false);

    internal override double DualViolation(ReadOnlySpan<double> z) => shape.Violation(z, dual: true);

    /// <summary>F(u, v, w) = -log(g - w) - log(g + w) - β log u - α log v, with g = (u/α)^α (v/β)^β.</summary>
    internal readonly struct Barrier(double alpha, double beta) : ITripleBarrier
    {
        public Triple Centre => new(Math.Sqrt(1 + alpha), Math.Sqrt(1 + beta), 0);

        public bool IsInside(Triple s) => s.X > 0 && s.Y > 0 && Mean(s.X, s.Y) > Math.Abs(s.Z);

        public bool IsInsideDual(Triple z) => z.X > 0 && z.Y > 0 && G(z) > Math.Abs(z.Z);

        public Triple ConjugateSlack(Triple z)
        {
            double g = G(z), twice = 2 / ((g - z.Z) * (g + z.Z)), rho = g * g * twice;
            return new(((alpha * rho) + beta) / z.X, ((beta * rho) + alpha) / z.Y, -z.Z * twice);
        }

        public Triple ConjugateDual(Triple s)
        {
            // With k = (g² - w²)/w² and y = log(1 + k): 2α log(1 + c₁k) + 2β log(1 + c₂k) - y = depth.
            // The left side is concave in y with a slope from 2 to 1, so Newton rises to the root.
            const double FarFromBoundary = 80;
            double mean = Mean(s.X, s.Y), size = Math.Abs(s.Z), c1 = 1 + (beta / (2 * alpha)), c2 = 1 + (alpha / (2 * beta));
            double depth = size > 0
                ? double.MinNumber(FarFromBoundary, 2 * Numerics.Log1p((mean - size) / size))
                : FarFromBoundary;
            double y = depth / 2, change;
            int rounds = 0;
            do
            {
                double k = Numerics.Expm1(y);
                double value = (2 * ((alpha * Numerics.Log1p(c1 * k)) + (beta * Numerics.Log1p(c2 * k)))) - y;
                change = (depth - value) / ((2 * (1 + k) * ((alpha * c1 / (1 + (c1 * k))) + (beta * c2 / (1 + (c2 * k))))) - 1);
                y += change;
            }
            while (change > 1e-8 * y && ++rounds < 30);

            double rho = 2 + (2 / Numerics.Expm1(y)), u = ((alpha * rho) + beta) / s.X, v = ((beta * rho) + alpha) / s.Y;
            double g = Mean(u / alpha, v / beta);
            return new(u, v, -s.Z * g * g / rho);
        }

        public TripleRoot HessianRoot(Triple z)
        {
            double g = G(z), u = 1 / z.X, v = 1 / z.Y, below = 1 / (g - z.Z), above = 1 / (g + z.Z);
            var root = new TripleRoot(Math.Sqrt(beta) * u, Math.Sqrt(alpha) * v, 0);
            root.Add(g * Math.Sqrt(2 * alpha * beta * below * above) * new Triple(u, -v, 0));
            root.Add(below * new Triple(alpha * g * u, beta * g * v, -1));
            root.Add(above * new Triple(alpha * g * u, beta * g * v, 1));
            return root;
        }

        public Triple Third(Triple z, Triple a, Triple b)
        {
            double g = G(z), u = 1 / z.X, v = 1 / z.Y, c = alpha * beta * g;
            Triple m = new(u, -v, 0), slope = new(alpha * g * u, beta * g * v, 0), axis = new(0, 0, 1);
            double ma = m.Dot(a), mb = m.Dot(b);
            Triple third = -c * new Triple(
                u * ((alpha * ma * mb) - (u * ((a.X * mb) + (b.X * ma)))),
                v * ((beta * ma * mb) + (v * ((a.Y * mb) + (b.Y * ma)))), 0);
            return ITripleBarrier.ThirdOfLog(g - z.Z, slope - axis, c, m, third, a, b)
                + ITripleBarrier.ThirdOfLog(g + z.Z, slope + axis, c, m, third, a, b)
                - (2 * new Triple(beta * a.X * b.X * u * u * u, alpha * a.Y * b.Y * v * v * v, 0));
        }

        private double G(Triple z) => Mean(z.X / alpha, z.Y / beta);

        private double Mean(double x, double y) => y * Math.Exp(alpha * Math.Log(x / y));
    }
}
