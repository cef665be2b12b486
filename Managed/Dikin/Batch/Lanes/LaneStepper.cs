using System.Numerics;
using Dikin.Dense;
using Dikin.Kkt;
using static Dikin.PathFollowing.StepTuning;

namespace Dikin.Batch;

/// <summary>
/// Mehrotra's predictor-corrector in every lane at once, with the unknowns of <see cref="PathFollowing.NewtonSystem"/>.
/// No lane's numbers depend on another's. There is no refinement: a problem that needs it goes to the scalar solver.
/// </summary>
internal sealed unsafe class LaneStepper<T>
    where T : unmanaged, ISimd<T>
{
    /// <summary>The share of the way to the boundary that a step leaves. A lane has no correctors to recentre it.</summary>
    private const double BoundaryShare = 0.01;

    /// <summary>How far inside the cones a start lies at least. Lanes hold small problems, which gain from a near one.</summary>
    private const double StartMargin = 0.01;

    /// <summary>The length of the last step.</summary>
    public T Length;

    private readonly LanePattern pattern;
    private readonly LaneEmbedding<T> e;
    private readonly LaneSecondOrder<T> cones;
    private readonly int n, m;

    /// <summary>
    /// (u, v) for t = 1 and no right side; and the direction, (dx, dz) and ds. The Newton system's extras follow v and dz.
    /// </summary>
    private readonly T* unit, dx, dz, ds;

    /// <summary>The target r, and for the inequalities 1/s and 1/z.</summary>
    private readonly T* r, inverseS, inverseZ;

    /// <summary>u, with its share of the solve for t = 1.</summary>
    private readonly T* wholeU;

    private T gapSlope, dTau, dKappa;

    public LaneStepper(LanePattern pattern, LaneEmbedding<T> embedding)
    {
        (this.pattern, e, n, m) = (pattern, embedding, pattern.Variables, pattern.Rows);
        cones = new LaneSecondOrder<T>(pattern, embedding);
        unit = e.Memory.Allocate(pattern.Unknowns);
        dx = e.Memory.Allocate(pattern.Unknowns);
        dz = dx + n;
        wholeU = e.Memory.Allocate(n);
        ds = e.Memory.Allocate(m);
        r = e.Memory.Allocate(m);
        inverseS = e.Memory.Allocate(m);
        inverseZ = e.Memory.Allocate(m);
        for (int k = 0; k < 2 * pattern.Cones; k++)
        {
            e.Factor.Diagonal[n + m + k] = T.Broadcast(k % 2 == 0 ? 1 : -1);
        }
    }

    private static T One => Lanes<T>.One;

    /// <summary>Takes a step. The lanes whose bits are set were just loaded, and move to their starting points instead.</summary>
    public void Step(uint fresh)
    {
        Factor();
        T affine = One / Predict();
        T rest = One - affine, sigma = T.Max(T.Broadcast(LeastCentring), rest * rest * (pattern.Cones > 0 ? One : rest));
        T rate = Correct(sigma, T.IfGreater(T.Broadcast(ShortAffineStep), affine, affine, One));

        // Once the predictor all but reaches the answer, a margin of 1 % would be the only thing to hold the method back.
        T margin = T.Min(T.Broadcast(BoundaryShare), T.Max(T.Broadcast(LeastBoundaryShare), rest * rest));
        Length = T.Min(One, (One - margin) / rate);
        Lanes<T>.AddScaled(Length, dx, e.X, e.X, n + m);
        Lanes<T>.AddScaled(Length, ds, e.S, e.S, m);
        e.Tau = T.MultiplyAdd(Length, dTau, e.Tau);
        e.Kappa = T.MultiplyAdd(Length, dKappa, e.Kappa);
        if (fresh != 0)
        {
            Start(fresh);
        }
    }

    /// <summary>The amounts are those of <see cref="Regularization"/>.</summary>
    private void Factor()
    {
        T x = e.Tau + e.OfX.Size, z = e.Tau + e.OfZ.Size, balance = z / x;
        T mu = e.Products / (x * z * T.Broadcast(pattern.Degree));
        T empty = T.Min(T.Max(mu, T.Broadcast(Regularization.LeastEmpty)), T.Broadcast(Regularization.MostEmpty));
        T other = T.Min(T.Broadcast(Regularization.MostOther), mu * T.Broadcast(Regularization.OtherPerMu));
        WriteDiagonal(empty * balance, empty / balance, other / balance);
        cones.Update(other / balance);
        e.Factor.Factor();
    }

    private void WriteDiagonal(T ofVariables, T ofEqualities, T ofInequalities)
    {
        T* diagonal = e.Factor.Diagonal, s = e.S, z = e.Z, curvature = e.Curvature, toS = inverseS, toZ = inverseZ;
        for (nint j = 0; j < n; j++)
        {
            diagonal[j] = curvature[j] + ofVariables;
        }

        diagonal += n;
        new Span<T>(diagonal, pattern.FirstInequality).Fill(default(T) - ofEqualities);
        T shift = default(T) - ofInequalities;
        for (nint i = pattern.FirstInequality, end = pattern.FirstConeRow; i < end; i++)
        {
            T si = s[i], zi = z[i], inverse = One / (si * zi), overZ = inverse * si;
            toS[i] = inverse * zi;
            toZ[i] = overZ;
            diagonal[i] = shift - (si * overZ);
        }
    }

    /// <summary>Solves for t = 1 and for the affine direction, whose target is r = s. Returns the inverse of its step.</summary>
    private T Predict()
    {
        T* rx = e.ResidualX, rz = e.ResidualZ, s = e.S, u = unit, v = unit + n, x = dx, z = dz;
        for (nint j = 0; j < n; j++)
        {
            u[j] = x[j] = default(T) - rx[j];
        }

        for (nint i = 0; i < m; i++)
        {
            T right = s[i] - rz[i];
            z[i] = right;
            v[i] = right + s[i];
        }

        ClearExtras(unit);
        ClearExtras(dx);
        e.Factor.Solve(unit, dx);
        gapSlope = GapRow(unit) - e.Products;
        return Complete(One, s, e.Tau * e.Kappa, default, One, first: n + pattern.FirstInequality);
    }

    /// <summary>Finds the direction towards σμ, with a weight on the predictor's second-order term.</summary>
    private T Correct(T sigma, T weight)
    {
        T target = sigma * e.Products * T.Broadcast(1.0 / pattern.Degree), eta = One - sigma;
        T rKappa = T.MultiplyAdd(weight * dTau, dKappa, (e.Tau * e.Kappa) - target);
        TargetInequalities(target, weight);
        cones.Target(target, weight, ds, dz, r);
        Lanes<T>.Scale(default(T) - eta, e.ResidualX, dx, n);
        Lanes<T>.AddScaled(default(T) - eta, e.ResidualZ, r, dz, m);
        ClearExtras(dx);
        e.Factor.Solve(dx);
        T gap = (eta * e.Products) - rKappa - Lanes<T>.Dot(e.Z, r, m);
        return Complete(eta, r, rKappa, gap, T.Broadcast(1 - BoundaryShare), first: 0);
    }

    private void TargetInequalities(T target, T weight)
    {
        T* s = e.S, toZ = inverseZ, stepS = ds, stepZ = dz, result = r;
        for (nint i = pattern.FirstInequality, end = pattern.FirstConeRow; i < end; i++)
        {
            result[i] = T.MultiplyAdd((weight * stepS[i] * stepZ[i]) - target, toZ[i], s[i]);
        }
    }

    private void ClearExtras(T* vector) => new Span<T>(vector + n + m, 2 * pattern.Cones).Clear();

    private T GapRow(T* vector) => Lanes<T>.Dot(e.ResidualX, vector, n) - Lanes<T>.Dot(e.ResidualZ, vector + n, m);

    /// <summary>
    /// From a solve to the direction, from one unknown on. Returns the inverse of the longest step, or the
    /// least rate if that is more.
    /// </summary>
    private T Complete(T eta, T* target, T rKappa, T gap, T leastRate, int first)
    {
        T minusT = (gap + GapRow(dx)) / gapSlope, t = default(T) - minusT;
        if (pattern.Cones > 0)
        {
            SlackFromConstraints(t, minusT - eta);
        }

        T* direction = dx, perUnit = unit, point = e.X;
        for (nint i = first, end = n + m; i < end; i++)
        {
            direction[i] = T.MultiplyAdd(t, perUnit[i] + point[i], direction[i]);
        }

        dTau = t * e.Tau;
        dKappa = (minusT * e.Kappa) - (rKappa / e.Tau);
        T rate = T.Max(T.Max(leastRate, minusT), (default(T) - dKappa) / e.Kappa);
        return cones.ApproachRate(ds, dz, SlackOfInequalities(target, rate));
    }

    /// <summary>ds = ts - (η + t)rz - Au in the second-order rows, where H dz would lose too much to rounding.</summary>
    private void SlackFromConstraints(T t, T ofResidual)
    {
        T* s = e.S, rz = e.ResidualZ, values = e.Factor.Values, stepS = ds, u = wholeU;
        Lanes<T>.AddScaled(t, unit, dx, u, n);
        for (nint i = pattern.FirstConeRow; i < m; i++)
        {
            stepS[i] = T.MultiplyAdd(t, s[i], ofResidual * rz[i]);
        }

        foreach (ref readonly LanePattern.Entry entry in pattern.ConeEntries.AsSpan())
        {
            stepS[entry.Row] -= values[entry.Position] * u[entry.Column];
        }
    }

    /// <summary>
    /// ds = -r - H dz. Returns the rate of approach to the orthant's boundary, if it is more than the given one.
    /// </summary>
    private T SlackOfInequalities(T* target, T rate)
    {
        T* s = e.S, toS = inverseS, toZ = inverseZ, stepS = ds, stepZ = dz;
        T least = default;
        for (nint i = pattern.FirstInequality, end = pattern.FirstConeRow; i < end; i++)
        {
            T ofZ = stepZ[i] * toZ[i], fall = T.MultiplyAdd(s[i], ofZ, target[i]);
            stepS[i] = default(T) - fall;
            rate = T.Max(rate, fall * toS[i]);
            least = T.Min(least, ofZ);
        }

        return T.Max(rate, default(T) - least);
    }

    /// <summary>
    /// Mehrotra's starting point, from the solve that <see cref="LaneEmbedding{T}.Load"/> arranged: z = v and s = -v, pushed
    /// inside.
    /// </summary>
    private void Start(uint fresh)
    {
        T* z = unit + n, s = r;
        Lanes<T>.Scale(T.Broadcast(-1), z + pattern.FirstInequality, s + pattern.FirstInequality, m - pattern.FirstInequality);
        T sumS = Shift(s, FirstShift(s)), sumZ = Shift(z, FirstShift(z)), half = Lanes<T>.Dot(s, z, m) * T.Broadcast(0.5);
        Shift(s, half / sumZ);
        Shift(z, half / sumS);
        T kappa = pattern.Degree > 1 ? Lanes<T>.Dot(s, z, m) / T.Broadcast(pattern.Degree - 1) : One;
        for (; fresh != 0; fresh &= fresh - 1)
        {
            int lane = BitOperations.TrailingZeroCount(fresh);
            CopyLane(lane, unit, e.X, n + m);
            CopyLane(lane, s, e.S, m);
            Lanes<T>.At(ref e.Tau, lane) = Lanes<T>.At(ref Length, lane) = 1;
            Lanes<T>.At(ref e.Kappa, lane) = Lanes<T>.At(ref kappa, lane);
        }

        static void CopyLane(int lane, T* from, T* to, int length)
        {
            for (nint at = lane, end = length * T.Count; at < end; at += T.Count)
            {
                ((double*)to)[at] = ((double*)from)[at];
            }
        }
    }

    private T FirstShift(T* v)
    {
        T least = cones.Margin(v, default);
        for (nint i = pattern.FirstInequality, end = pattern.FirstConeRow; i < end; i++)
        {
            least = T.Min(least, v[i]);
        }

        return T.MultiplyAdd(least, T.Broadcast(-StartOvershoot), T.Broadcast(StartMargin));
    }

    /// <summary>Adds a multiple of the cones' centre, and returns the inner product with that centre.</summary>
    private T Shift(T* v, T amount)
    {
        T sum = default;
        for (nint i = pattern.FirstInequality, end = pattern.FirstConeRow; i < end; i++)
        {
            sum += v[i] += amount;
        }

        foreach (int head in pattern.ConeStarts.AsSpan(0, pattern.Cones))
        {
            sum += v[head] += amount;
        }

        return sum;
    }
}
