using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>
/// One cone's part of the exterior penalty. For each eigenvalue a of the slack, the multiplier y maximizes
/// -tay + ln y + ln(2T - y). Its stiffness is -dy/da.
/// </summary>
internal abstract class PenaltyBlock(Range rows)
{
    /// <summary>A value of tTa at which y has used nine tenths of its range.</summary>
    private const double Saturation = -5;

    public Range Rows => rows;

    public abstract double Degree { get; }

    public virtual bool IsEquality => false;

    /// <summary>Whether some multiplier is pressing against 2T.</summary>
    public bool IsSaturated { get; private set; }

    public static PenaltyBlock Of(Cone cone, Range rows, DenseKernels kernels) => cone switch
    {
        ZeroCone or NonnegativeCone => new Scalars(rows, cone.Dimension, cone is ZeroCone),
        SemidefiniteCone matrices => new Matrix(rows, matrices.Order, kernels),
        _ => throw new ArgumentException(
            $"The exterior-penalty method takes semidefinite, nonnegative and zero cones, but not a {cone.GetType().Name}."),
    };

    /// <summary>The maximum, without its constant.</summary>
    public abstract double Value(ReadOnlySpan<double> s, double t, double penalty);

    /// <summary>Writes the multiplier, and t times its derivative in t.</summary>
    public bool MoveTo(ReadOnlySpan<double> s, double t, double penalty, Span<double> multiplier, Span<double> rate)
    {
        double least = Linearize(s, t, penalty, multiplier, rate);
        IsSaturated = t * penalty * least < Saturation;
        return !double.IsNaN(least);
    }

    /// <summary>Multiplies a change of the slack by a root of the stiffness.</summary>
    public abstract void ApplyRoot(Span<double> d);

    public abstract void ApplyStiffness(Span<double> d);

    /// <summary>Returns the least eigenvalue of the slack, or NaN on failure.</summary>
    private protected abstract double Linearize(
        ReadOnlySpan<double> s, double t, double penalty, Span<double> multiplier, Span<double> rate);

    /// <summary>y and 2T - y, each without cancellation.</summary>
    private static (double Y, double Room) Respond(double a, double t, double penalty)
    {
        double s = t * penalty * Math.Abs(a), root = double.Hypot(1, s), small = penalty * (1 + (1 / (root + s))) / (1 + root);
        return a > 0 ? (small, (2 * penalty) - small) : ((2 * penalty) - small, small);
    }

    /// <summary>The divided difference of -y between two eigenvalues, from ta = 1/y - 1/(2T - y).</summary>
    private static double Stiffness((double Y, double Room) first, (double Y, double Room) second, double t) =>
        t / ((1 / (first.Y * second.Y)) + (1 / (first.Room * second.Room)));

    private static double ValueAt(double a, double t, double penalty)
    {
        (double y, double room) = Respond(a, t, penalty);
        return Math.Log(y / penalty * (room / penalty)) - (t * a * y);
    }

    private sealed class Scalars(Range rows, int size, bool equality) : PenaltyBlock(rows)
    {
        private readonly double[] roots = new double[size];

        public override double Degree => (equality ? 4 : 2) * size;

        public override bool IsEquality => equality;

        public override double Value(ReadOnlySpan<double> s, double t, double penalty)
        {
            double sum = 0;
            foreach (double a in s)
            {
                sum += ValueAt(a, t, penalty) + (equality ? ValueAt(-a, t, penalty) : 0);
            }

            return sum;
        }

        public override void ApplyRoot(Span<double> d) => Vectors.Multiply(d, roots, d);

        public override void ApplyStiffness(Span<double> d)
        {
            ApplyRoot(d);
            ApplyRoot(d);
        }

        private protected override double Linearize(
            ReadOnlySpan<double> s, double t, double penalty, Span<double> multiplier, Span<double> rate)
        {
            double least = double.PositiveInfinity;
            for (int i = 0; i < size; i++)
            {
                (double Y, double Room) response = Respond(s[i], t, penalty);
                double stiffness = (equality ? 2 : 1) * Stiffness(response, response, t), scaled = t * penalty * s[i];
                multiplier[i] = equality ? -2 * penalty * scaled / (1 + double.Hypot(1, scaled)) : response.Y;
                (roots[i], rate[i]) = (Math.Sqrt(stiffness), -stiffness * s[i]);
                least = Math.Min(least, equality ? -Math.Abs(s[i]) : s[i]);
            }

            return least;
        }
    }

    private sealed class Matrix(Range rows, int order, DenseKernels kernels) : PenaltyBlock(rows)
    {
        private readonly DenseMatrix axes = new(order, order), roots = new(order, order), work = new(order, order),
            half = new(order, order);
        private readonly double[] values = new double[order];

        public override double Degree => 2 * order;

        public override double Value(ReadOnlySpan<double> s, double t, double penalty)
        {
            Svec.UnpackLower(s, work);
            return kernels.SymmetricEigen(work, values, wantVectors: false)
                ? values.Sum(a => ValueAt(a, t, penalty))
                : double.PositiveInfinity;
        }

        public override void ApplyRoot(Span<double> d)
        {
            RotateAndWeigh(d);
            d.Clear();
            Svec.AddLower(1, work, d);
        }

        public override void ApplyStiffness(Span<double> d)
        {
            RotateAndWeigh(d);
            Vectors.Multiply(work.Data, roots.Data, work.Data);
            Svec.MirrorLower(work);
            RotateBack(d);
        }

        private protected override double Linearize(
            ReadOnlySpan<double> s, double t, double penalty, Span<double> multiplier, Span<double> rate)
        {
            Svec.UnpackLower(s, axes);
            if (!kernels.SymmetricEigen(axes, values, wantVectors: true))
            {
                return double.NaN;
            }

            (double Y, double Room)[] responses = Array.ConvertAll(values, a => Respond(a, t, penalty));
            for (int j = 0; j < order; j++)
            {
                for (int i = j; i < order; i++)
                {
                    roots[i, j] = Math.Sqrt(Stiffness(responses[i], responses[j], t));
                }
            }

            Spectral(j => responses[j].Y, multiplier);
            Spectral(j => -values[j] * roots[j, j] * roots[j, j], rate);
            return values[0];
        }

        private void Spectral(Func<int, double> eigenvalue, Span<double> result)
        {
            Array.Clear(work.Data);
            for (int j = 0; j < order; j++)
            {
                work[j, j] = eigenvalue(j);
            }

            RotateBack(result);
        }

        private void RotateAndWeigh(ReadOnlySpan<double> d)
        {
            Svec.Unpack(d, work);
            kernels.Gemm(1, work, Op.None, axes, Op.None, 0, half);
            kernels.GemmLower(1, axes, Op.Transpose, half, Op.None, 0, work);
            Vectors.Multiply(work.Data, roots.Data, work.Data);
        }

        private void RotateBack(Span<double> result)
        {
            kernels.Gemm(1, axes, Op.None, work, Op.None, 0, half);
            kernels.GemmLower(1, half, Op.None, axes, Op.Transpose, 0, work);
            result.Clear();
            Svec.AddLower(1, work, result);
        }
    }
}
