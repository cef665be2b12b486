using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// The Nesterov-Todd scaling of one second-order cone: the symmetric W with Wz = W⁻¹s = λ. It is η times the hyperbolic
/// rotation that takes (1, 0) to w. The barrier is F(z) = -½ log det z, with det z = z₀² - ‖z₁‖².
/// </summary>
internal sealed class SecondOrderScaling(int dimension)
{
    private readonly double[] storage = new double[4 * dimension];
    private double rootS, rootZ, inverseOnePlusW0;

    public double Eta { get; private set; }

    private Span<double> W => storage.AsSpan(0, dimension);

    private Span<double> Lambda => storage.AsSpan(dimension, dimension);

    private Span<double> Left => storage.AsSpan(2 * dimension, dimension);

    private Span<double> Right => storage.AsSpan(3 * dimension, dimension);

    public static void Centre(Span<double> s, Span<double> z)
    {
        s.Clear();
        z.Clear();
        s[0] = z[0] = 1;
    }

    public static double Margin(ReadOnlySpan<double> v) => v[0] - Math.Sqrt(TailDot(v, v));

    public bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z)
    {
        (rootS, rootZ) = (RootDeterminant(s), RootDeterminant(z));
        if (!(rootS > 0 && rootZ > 0 && s[0] > 0 && z[0] > 0))
        {
            return false;
        }

        Span<double> w = W, lambda = Lambda;
        double toS = 1 / rootS, toZ = 1 / rootZ, s0 = s[0] * toS, z0 = z[0] * toZ, size = Math.Sqrt(rootS * rootZ);
        double gamma = Math.Sqrt(0.5 + (0.5 * double.MaxNative(1, (s0 * z0) + (TailDot(s, z) * toS * toZ))));
        double half = 0.5 / gamma, share = size / (s0 + z0 + (2 * gamma));
        for (int i = 1; i < w.Length; i++)
        {
            double si = s[i] * toS, zi = z[i] * toZ;
            w[i] = (si - zi) * half;
            lambda[i] = (((gamma + z0) * si) + ((gamma + s0) * zi)) * share;
        }

        w[0] = Math.Sqrt(1 + TailDot(w, w));
        lambda[0] = gamma * size;
        inverseOnePlusW0 = 1 / (1 + w[0]);
        Eta = size * toZ;
        return true;
    }

    /// <summary>result = Wv; the two may be one span.</summary>
    public void Multiply(ReadOnlySpan<double> v, Span<double> result) => Rotate(v, 1, Eta, result);

    /// <summary>result = W⁻¹v; the two may be one span.</summary>
    public void Divide(ReadOnlySpan<double> v, Span<double> result) => Rotate(v, -1, 1 / Eta, result);

    /// <summary>W² = η²I + uuᵀ - vvᵀ, from its two eigenvectors (1, ±w₁/‖w₁‖) with eigenvalues η²(w₀ ± ‖w₁‖)².</summary>
    public void LowRankTerms(Span<double> u, Span<double> v)
    {
        Span<double> w = W;
        double tail = Math.Sqrt(TailDot(w, w)), toUnit = tail > 0 ? 1 / tail : 0;
        u[0] = Eta * Math.Sqrt(tail * (w[0] + tail));
        v[0] = Eta * Math.Sqrt(tail / (w[0] + tail));
        Vectors.Scale(u[0] * toUnit, w[1..], u[1..]);
        Vectors.Scale(-v[0] * toUnit, w[1..], v[1..]);
    }

    public void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r)
    {
        double factor = target / (rootZ * rootZ);
        r[0] = s[0] - (factor * z[0]);
        for (int i = 1; i < r.Length; i++)
        {
            r[i] = s[i] + (factor * z[i]);
        }
    }

    public void AddCorrection(ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double weight, Span<double> r)
    {
        Divide(ds, Left);
        Multiply(dz, Right);
        AddProductChange(JordanProduct(Left, Right), weight, r);
    }

    public void AddCentrality(ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, CentralityBand band, Span<double> r)
    {
        Span<double> left = Left, right = Right, lambda = Lambda;
        Divide(ds, left);
        Multiply(dz, right);
        for (int i = 0; i < left.Length; i++)
        {
            left[i] = lambda[i] + (band.Step * left[i]);
            right[i] = lambda[i] + (band.Step * right[i]);
        }

        Span<double> product = JordanProduct(left, right);
        double tail = Math.Sqrt(TailDot(product, product));
        double upper = band.Shortfall(product[0] + tail), lower = band.Shortfall(product[0] - tail);
        if (upper == 0 && lower == 0)
        {
            return;
        }

        Vectors.Scale(tail > 0 ? 0.5 * (upper - lower) / tail : 0, product, product);
        product[0] = 0.5 * (upper + lower);
        AddProductChange(product, -1, r);
    }

    public double MaxStep(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit)
    {
        double rate = double.MaxNative(ApproachRate(s, rootS, ds), ApproachRate(z, rootZ, dz));
        return rate * limit > 1 ? 1 / rate : limit;
    }

    /// <summary>Minus the least eigenvalue of d after the rotation and scaling that take v to (1, 0).</summary>
    private static double ApproachRate(ReadOnlySpan<double> v, double root, ReadOnlySpan<double> d)
    {
        double toUnit = 1 / root, head = ((v[0] * d[0]) - TailDot(v, d)) * toUnit, factor = (head + d[0]) / (v[0] + root);
        double sum = 0;
        for (int i = 1; i < v.Length; i++)
        {
            double entry = d[i] - (factor * v[i]);
            sum += entry * entry;
        }

        return (Math.Sqrt(sum) - head) * toUnit;
    }

    private static double RootDeterminant(ReadOnlySpan<double> v)
    {
        double tail = Math.Sqrt(TailDot(v, v));
        return Math.Sqrt((v[0] - tail) * (v[0] + tail));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double TailDot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        const int WorthSimd = 16;
        if (x.Length > WorthSimd)
        {
            return Vectors.Dot(x[1..], y[1..]);
        }

        double sum = 0;
        for (int i = 1; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>Overwrites x with x ∘ y = (x·y, x₀y₁ + y₀x₁).</summary>
    private static Span<double> JordanProduct(Span<double> x, ReadOnlySpan<double> y)
    {
        double x0 = x[0], y0 = y[0];
        x[0] = (x0 * y0) + TailDot(x, y);
        for (int i = 1; i < x.Length; i++)
        {
            x[i] = (x0 * y[i]) + (y0 * x[i]);
        }

        return x;
    }

    /// <summary>r += weight·Wx, where λ ∘ x = change. Overwrites the change.</summary>
    private void AddProductChange(Span<double> change, double weight, Span<double> r)
    {
        Span<double> lambda = Lambda;
        double head = ((lambda[0] * change[0]) - TailDot(lambda, change)) / (rootS * rootZ), toTail = 1 / lambda[0];
        change[0] = head;
        for (int i = 1; i < change.Length; i++)
        {
            change[i] = (change[i] - (head * lambda[i])) * toTail;
        }

        Rotate(change, 1, Eta * weight, change);
        for (int i = 0; i < r.Length; i++)
        {
            r[i] += change[i];
        }
    }

    private void Rotate(ReadOnlySpan<double> v, double sign, double scale, Span<double> result)
    {
        Span<double> w = W;
        double along = TailDot(w, v), factor = (sign * v[0]) + (along * inverseOnePlusW0);
        result[0] = scale * ((w[0] * v[0]) + (sign * along));
        for (int i = 1; i < w.Length; i++)
        {
            result[i] = scale * (v[i] + (factor * w[i]));
        }
    }
}
