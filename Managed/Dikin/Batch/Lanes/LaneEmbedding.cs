using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>The homogeneous embedding of one scaled problem in each lane: the data, the iterate and its residuals.</summary>
internal sealed unsafe class LaneEmbedding<T>
    where T : unmanaged, ISimd<T>
{
    public T Tau, Kappa;

    /// <summary>sᵀz + τκ.</summary>
    public T Products;

    public Sums OfX, OfZ;

    private readonly LanePattern pattern;
    private readonly int n, m;

    public LaneEmbedding(LanePattern pattern)
    {
        (this.pattern, n, m) = (pattern, pattern.Variables, pattern.Rows);
        Factor = new LaneFactor<T>(pattern.Schedule, Memory);
        Q = Memory.Allocate(n + m);
        X = Memory.Allocate(n + m);
        S = Memory.Allocate(m);
        ResidualX = Memory.Allocate(n + m);
        Px = Memory.Allocate(n);
        Curvature = Memory.Allocate(n);
    }

    public Lanes<T> Memory { get; } = new();

    /// <summary>It holds the entries of A, and those of P off the diagonal.</summary>
    public LaneFactor<T> Factor { get; }

    /// <summary>The diagonal of P.</summary>
    public T* Curvature { get; }

    public T* Q { get; }

    public T* B => Q + n;

    /// <summary>x, with z right after it.</summary>
    public T* X { get; }

    public T* Z => X + n;

    public T* S { get; }

    /// <summary>Px + Aᵀz + qτ.</summary>
    public T* ResidualX { get; }

    /// <summary>Ax + s - bτ.</summary>
    public T* ResidualZ => ResidualX + n;

    public T* Px { get; }

    /// <summary>
    /// Puts a problem in a lane, at the centre of the cones. Its residuals are set so that the next step's first solve is the
    /// least-squares problem of the starting point, [P, Aᵀ; A, -I][x; v] = [-q; b].
    /// </summary>
    public void Load(int lane, Problem problem)
    {
        LoadMatrices(lane, problem);
        double* q = (double*)Q + lane, x = (double*)X + lane, s = (double*)S + lane, residual = (double*)ResidualX + lane;
        double[] cost = problem.Cost;
        double[] right = problem.RightSide;
        int[] sources = pattern.RowSource;
        nint at = 0;
        for (int j = 0; j < cost.Length; j++, at += T.Count)
        {
            q[at] = residual[at] = cost[j];
            x[at] = 0;
        }

        for (int i = 0, cone = 0; i < sources.Length; i++, at += T.Count)
        {
            bool isHead = i == pattern.ConeStarts[cone];
            double centre = isHead || (i >= pattern.FirstInequality && i < pattern.FirstConeRow) ? 1 : 0, b = right[sources[i]];
            cone += isHead ? 1 : 0;
            q[at] = b;
            x[at] = s[i * T.Count] = centre;
            residual[at] = centre + centre - b;
        }

        Lanes<T>.At(ref Tau, lane) = Lanes<T>.At(ref Kappa, lane) = 1;
        Lanes<T>.At(ref OfX.Size, lane) = Lanes<T>.At(ref OfZ.Size, lane) = 0;
        Lanes<T>.At(ref Products, lane) = pattern.Degree;
    }

    public void Read(int lane, Iterate point)
    {
        double* x = (double*)X + lane, s = (double*)S + lane, z = (double*)Z + lane;
        double[] toX = point.X;
        double[] toS = point.S;
        double[] toZ = point.Z;
        int[] sources = pattern.RowSource;
        for (int j = 0; j < toX.Length; j++)
        {
            toX[j] = x[j * T.Count];
        }

        for (int i = 0; i < sources.Length; i++)
        {
            toS[sources[i]] = s[i * T.Count];
            toZ[sources[i]] = z[i * T.Count];
        }

        (point.Tau, point.Kappa) = (Lanes<T>.At(ref Tau, lane), Lanes<T>.At(ref Kappa, lane));
    }

    /// <summary>Brings the residuals and sums up to date with the iterate.</summary>
    public void Update()
    {
        MultiplyByP();
        Lanes<T>.AddScaled(default(T) - Tau, B, S, ResidualZ, m);
        MultiplyByA();
        Sum(X, Q, Px, ResidualX, n, out OfX);
        Sum(Z, B, S, ResidualZ, m, out OfZ);
        Products = T.MultiplyAdd(Tau, Kappa, OfZ.WithPartner);
    }

    private static void Sum(T* v, T* data, T* partner, T* residual, int length, out Sums sums)
    {
        T withData = default, withPartner = default, withResidual = default, squares = default, largest = default;
        for (nint i = 0; i < length; i++)
        {
            T value = v[i], error = residual[i];
            T.Accumulate(value, data[i], ref withData);
            T.Accumulate(value, partner[i], ref withPartner);
            T.Accumulate(value, error, ref withResidual);
            T.Accumulate(value, value, ref squares);
            largest = T.Max(largest, T.Abs(error));
        }

        sums.WithData = withData;
        sums.WithPartner = withPartner;
        sums.WithResidual = withResidual;
        sums.LargestResidual = largest;
        sums.Size = T.Sqrt(squares * T.Broadcast(1.0 / (length + 1)));
    }

    private void LoadMatrices(int lane, Problem problem)
    {
        double* values = (double*)Factor.Values + lane, curvature = (double*)Curvature + lane;
        (double[] a, double[] p) = (problem.A.Entries, problem.P.Entries);
        foreach (ref readonly LanePattern.Entry entry in pattern.AEntries.AsSpan())
        {
            values[entry.Position * T.Count] = a[entry.Source];
        }

        foreach (ref readonly LanePattern.Entry entry in pattern.PEntries.AsSpan())
        {
            values[entry.Position * T.Count] = p[entry.Source];
        }

        foreach (int source in pattern.PDiagonal)
        {
            *curvature = source < 0 ? 0 : p[source];
            curvature += T.Count;
        }
    }

    private void MultiplyByP()
    {
        T* x = X, px = Px, values = Factor.Values, curvature = Curvature;
        for (nint j = 0; j < n; j++)
        {
            px[j] = curvature[j] * x[j];
        }

        foreach (ref readonly LanePattern.Entry entry in pattern.PEntries.AsSpan())
        {
            T value = values[entry.Position];
            T.Accumulate(value, x[entry.Column], ref px[entry.Row]);
            T.Accumulate(value, x[entry.Row], ref px[entry.Column]);
        }
    }

    private void MultiplyByA()
    {
        T* z = Z, rz = ResidualZ, values = Factor.Values;
        int[] starts = pattern.AStarts;
        fixed (LanePattern.Entry* entries = pattern.AEntries)
        {
            LanePattern.Entry* entry = entries;
            for (int j = 0; j < n; j++)
            {
                T sum = T.MultiplyAdd(Q[j], Tau, Px[j]), x = X[j];
                for (LanePattern.Entry* end = entries + starts[j + 1]; entry < end; entry++)
                {
                    nint row = entry->Row;
                    T value = values[entry->Position];
                    T.Accumulate(value, z[row], ref sum);
                    rz[row] = T.MultiplyAdd(value, x, rz[row]);
                }

                ResidualX[j] = sum;
            }
        }
    }

    /// <summary>
    /// The inner products of x with q, Px and rx, or of z with b, s and rz; and the root mean square of x or z.
    /// </summary>
    internal struct Sums
    {
        public T WithData, WithPartner, WithResidual, Size, LargestResidual;
    }
}
