using ControlLoop;
using Dikin.Batch;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Perf.Embedded;

/// <summary>
/// Small problems that share a pattern and P, and differ in q, b and perhaps A. The name ends in the number of variables.
/// </summary>
internal sealed class Family
{
    public const int Size = 128;

    private static readonly (string Name, Func<Draft, Problem> Write)[] Recipes =
    [
        ("control-24", draft => Control(draft, masses: 2, horizon: 4)),
        ("control-180", draft => Control(draft, masses: 4, horizon: 15)),
        ("portfolio-22", draft => Portfolio(draft, assets: 20, factors: 2)),
        ("portfolio-110", draft => Portfolio(draft, assets: 100, factors: 10)),
        ("lasso-30", draft => Lasso(draft, features: 8, samples: 14, density: 1)),
        ("lasso-120", draft => Lasso(draft, features: 30, samples: 60, density: 0.3)),
        ("lp-12", draft => Packing(draft, variables: 12, rows: 8, density: 1)),
        ("lp-60", draft => Packing(draft, variables: 60, rows: 30, density: 0.25)),
        ("friction-13", draft => Grasp(draft, contacts: 4)),
        ("friction-49", draft => Grasp(draft, contacts: 16)),
    ];

    public Family(string name)
    {
        Func<Draft, Problem> write = Array.Find(Recipes, recipe => recipe.Name == name).Write
            ?? throw new ArgumentException($"'{name}' is not a family. The families are {string.Join(", ", Names)}.");
        Instances = new Problem[Size];
        for (int k = 0; k < Size; k++)
        {
            Instances[k] = write(new Draft(new Random(1), new Random(100 + k)));
        }

        ChangesA = !Instances[0].A.Values.SequenceEqual(Instances[1].A.Values);
    }

    public static IEnumerable<string> Names => Recipes.Select(recipe => recipe.Name);

    public Problem[] Instances { get; }

    public bool ChangesA { get; }

    /// <summary>Gives a solver the numbers of one instance.</summary>
    public void Update(ReusableSolver solver, int instance)
    {
        Problem problem = Instances[instance];
        solver.UpdateQ(problem.Q);
        solver.UpdateB(problem.B);
        if (ChangesA)
        {
            solver.UpdateA(problem.A.Values);
        }
    }

    /// <summary>Gives an item the numbers of one instance, going round them.</summary>
    public void Update(BatchItem item)
    {
        Problem problem = Instances[item.Index % Size];
        problem.Q.CopyTo(item.Q);
        problem.B.CopyTo(item.B);
        if (ChangesA)
        {
            problem.A.Values.CopyTo(item.A);
        }
    }

    private static double Between(Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    /// <summary>Steers the control sample's chain of masses to rest from a new state.</summary>
    private static Problem Control(Draft draft, int masses, int horizon) =>
        new MassChain(masses, horizon).Plan([.. Enumerable.Range(0, 2 * masses).Select(_ => Between(draft.Fresh, -1, 1))]);

    /// <summary>A long-only portfolio under a factor model of risk, for new expected returns.</summary>
    private static Problem Portfolio(Draft draft, int assets, int factors)
    {
        for (int j = 0; j < assets + factors; j++)
        {
            draft.Variable(j < assets ? -Between(draft.Fresh, 0, 1) : 0, j < assets ? Between(draft.Model, 1, 5) : 2);
        }

        int[] all = [.. Enumerable.Range(0, assets)];
        draft.Row(1, all.Select(j => (j, 1.0)));
        for (int f = 0; f < factors; f++)
        {
            draft.Row(
                0, [(assets + f, -1), .. all.Where(_ => draft.Model.Next(2) == 0).Select(j => (j, Between(draft.Model, -1, 2)))]);
        }

        draft.Close(rows => new ZeroCone(rows));
        Array.ForEach(all, j => draft.Row(0, [(j, -1)]));
        draft.Close(rows => new NonnegativeCone(rows));
        return draft.ToProblem();
    }

    /// <summary>½‖y‖² + λΣt with y = Fx - d and |x| ≤ t, for new observations d and a new λ.</summary>
    private static Problem Lasso(Draft draft, int features, int samples, double density)
    {
        double penalty = Between(draft.Fresh, 0.2, 1);
        double[] truth = [.. Enumerable.Range(0, features).Select(_ => draft.Fresh.Next(2) * Between(draft.Fresh, -1, 1))];
        for (int j = 0; j < (2 * features) + samples; j++)
        {
            draft.Variable(j / features == 1 ? penalty : 0, j >= 2 * features ? 1 : 0);
        }

        for (int i = 0; i < samples; i++)
        {
            (int Column, double Value)[] row =
                [.. Enumerable.Range(0, features).Where(_ => draft.Model.NextDouble() < density)
                    .Select(j => (j, Between(draft.Model, -1, 1)))];
            draft.Row(row.Sum(term => term.Value * truth[term.Column]) + Between(draft.Fresh, -0.2, 0.2),
                [((2 * features) + i, -1), .. row]);
        }

        draft.Close(rows => new ZeroCone(rows));
        for (int j = 0; j < features; j++)
        {
            draft.Row(0, [(j, 1), (features + j, -1)]);
            draft.Row(0, [(j, -1), (features + j, -1)]);
        }

        draft.Close(rows => new NonnegativeCone(rows));
        return draft.ToProblem();
    }

    /// <summary>The most profitable use of limited resources, with new prices, supplies and yields.</summary>
    private static Problem Packing(Draft draft, int variables, int rows, double density)
    {
        for (int j = 0; j < variables; j++)
        {
            draft.Variable(-Between(draft.Fresh, 1, 2), 0);
            draft.Row(0, [(j, -1)]);
        }

        for (int i = 0; i < rows; i++)
        {
            int[] users = [.. Enumerable.Range(0, variables).Where(j => draft.Model.NextDouble() < density || j % rows == i)];
            draft.Row(Between(draft.Fresh, 5, 10), users.Select(j => (j, Between(draft.Fresh, 0.1, 2))));
        }

        draft.Close(count => new NonnegativeCone(count));
        return draft.ToProblem();
    }

    /// <summary>
    /// Holds a ball against a new wrench, from new contact points, with the least peak force inside the friction cones.
    /// </summary>
    private static Problem Grasp(Draft draft, int contacts)
    {
        const double Friction = 0.6;
        var wrenches = new List<double[]>();
        for (int c = 0; c < contacts; c++)
        {
            double turn = (2 * Math.PI * c / contacts) + Between(draft.Fresh, -0.2, 0.2);
            double tilt = (c % 2 == 0 ? 0.6 : -0.6) + Between(draft.Fresh, -0.2, 0.2);
            double[] outward = [Math.Cos(turn) * Math.Cos(tilt), Math.Sin(turn) * Math.Cos(tilt), Math.Sin(tilt)];
            double[] east = [-Math.Sin(turn), Math.Cos(turn), 0], north = Cross(outward, east);
            wrenches.AddRange([[.. outward.Select(v => -v), 0, 0, 0], [.. east, .. north], [.. north, .. Cross(outward, north)]]);
        }

        for (int j = 0; j <= 3 * contacts; j++)
        {
            draft.Variable(j == 3 * contacts ? 1 : 0, 0);
        }

        for (int i = 0; i < 6; i++)
        {
            draft.Row(Between(draft.Fresh, -1, 1), wrenches.Select((wrench, j) => (j, wrench[i])));
        }

        draft.Close(rows => new ZeroCone(rows));
        for (int j = 0; j < 3 * contacts; j += 3)
        {
            draft.Row(0, [(j, -Friction)]);
            Array.ForEach([j + 1, j + 2], column => draft.Row(0, [(column, -1)]));
            draft.Close(rows => new SecondOrderCone(rows));
            Array.ForEach([3 * contacts, j, j + 1, j + 2], column => draft.Row(0, [(column, -1)]));
            draft.Close(rows => new SecondOrderCone(rows));
        }

        return draft.ToProblem();

        static double[] Cross(double[] a, double[] b) =>
            [(a[1] * b[2]) - (a[2] * b[1]), (a[2] * b[0]) - (a[0] * b[2]), (a[0] * b[1]) - (a[1] * b[0])];
    }

    /// <summary>One instance in the making. Model draws the same numbers for every instance, and Fresh new ones.</summary>
    private sealed record Draft(Random Model, Random Fresh)
    {
        private readonly List<(int, int, double)> a = [], p = [];
        private readonly List<double> q = [], b = [];
        private readonly List<Cone> cones = [];

        public void Variable(double cost, double curvature)
        {
            p.AddRange(curvature > 0 ? [(q.Count, q.Count, curvature)] : []);
            q.Add(cost);
        }

        public void Row(double right, IEnumerable<(int Column, double Value)> terms)
        {
            a.AddRange(terms.Select(term => (b.Count, term.Column, term.Value)));
            b.Add(right);
        }

        /// <summary>Puts the rows since the last cone in a new one.</summary>
        public void Close(Func<int, Cone> cone) => cones.Add(cone(b.Count - cones.Sum(earlier => earlier.Dimension)));

        public Problem ToProblem() => new(
            [.. q], SparseMatrix.FromTriplets(b.Count, q.Count, a), [.. b], cones,
            SparseMatrix.FromTriplets(q.Count, q.Count, p));
    }
}
