using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace ControlLoop;

/// <summary>
/// A row of masses joined by springs, each with a weak motor, and the problem of bringing it to rest. The state is the positions
/// and then the velocities. Each stage of the plan has the motors' forces and then the state that they lead to.
/// </summary>
internal sealed class MassChain
{
    private const double Period = 0.25, MostForce = 0.5, MostState = 4;

    private readonly int masses, horizon;

    /// <summary>The next state is dynamics·state, and what the motors add.</summary>
    private readonly double[,] dynamics;

    public MassChain(int masses, int horizon)
    {
        (this.masses, this.horizon) = (masses, horizon);
        dynamics = new double[States, States];
        for (int i = 0; i < States; i++)
        {
            for (int k = 0; k < masses; k++)
            {
                dynamics[i, k] = Response(i) * (k == i % masses ? -2 : Math.Abs(k - (i % masses)) == 1 ? 1 : 0);
            }

            dynamics[i, i] += 1;
            dynamics[i, masses + (i % masses)] += i < masses ? Period : 0;
        }
    }

    public int States => 2 * masses;

    private int Stage => 3 * masses;

    /// <summary>
    /// Minimizes the squares of the states and a tenth of those of the forces. The rows are the dynamics, then the bounds.
    /// </summary>
    public Problem Plan(ReadOnlySpan<double> state)
    {
        int n = Stage * horizon, equalities = States * horizon;
        var a = new double[equalities + (2 * n), n];
        var b = new double[equalities + (2 * n)];
        for (int row = 0; row < equalities; row++)
        {
            (int t, int i) = Math.DivRem(row, States);
            a[row, (t * Stage) + masses + i] = 1;
            a[row, (t * Stage) + (i % masses)] = -Response(i);
            for (int k = 0; k < States && t > 0; k++)
            {
                a[row, (t * Stage) - States + k] = -dynamics[i, k];
            }
        }

        for (int j = 0, row = equalities; j < n; j++, row += 2)
        {
            (a[row, j], a[row + 1, j]) = (1, -1);
            b[row] = b[row + 1] = j % Stage < masses ? MostForce : MostState;
        }

        Drift(state, b);
        var p = SparseMatrix.FromTriplets(n, n, Enumerable.Range(0, n).Select(j => (j, j, j % Stage < masses ? 0.1 : 1)));
        return new Problem(
            new double[n], SparseMatrix.FromDense(a), b, [new ZeroCone(equalities), new NonnegativeCone(2 * n)], p);
    }

    /// <summary>Where a state goes with the motors off. This is the start of b, and all of the problem that changes.</summary>
    public void Drift(ReadOnlySpan<double> state, Span<double> next)
    {
        for (int i = 0; i < States; i++)
        {
            next[i] = 0;
            for (int k = 0; k < States; k++)
            {
                next[i] += dynamics[i, k] * state[k];
            }
        }
    }

    /// <summary>Carries out a plan's first stage. Every step brings a little noise, and every twentieth a shove.</summary>
    public void Advance(int step, ReadOnlySpan<double> plan, Random random, Span<double> state)
    {
        for (int i = 0; i < States; i++)
        {
            double disturbance = i >= masses && step % 20 == 0 ? 1 : 0.02;
            state[i] = plan[masses + i] + (disturbance * ((2 * random.NextDouble()) - 1));
        }
    }

    /// <summary>Moves a solution one stage forward in time, and repeats its last stage.</summary>
    public void Shift(Solution solution, Span<double> x, Span<double> s, Span<double> z)
    {
        int equalities = States * horizon;
        Shift(solution.X, x);
        Shift(solution.S[equalities..], s[equalities..]);
        Shift(solution.Z[..equalities], z);
        Shift(solution.Z[equalities..], z[equalities..]);

        void Shift(ReadOnlySpan<double> from, Span<double> to)
        {
            from.CopyTo(to);
            from[(from.Length / horizon)..].CopyTo(to);
        }
    }

    /// <summary>What a unit force does to one entry of the state in one period.</summary>
    private double Response(int i) => i < masses ? Period * Period / 2 : Period;
}
