using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Explaining;

/// <summary>
/// The derivative of an optimum with respect to q, b, A and P. It holds one factorization, so each direction or gradient costs
/// only triangular solves. One thread may use it at a time.
/// </summary>
public sealed class SolutionDerivative
{
    private readonly Problem problem;
    private readonly CentralPoint central;
    private readonly SmoothnessTest smoothness;

    /// <summary>Differentiates at an optimum, at about the cost of one more solve.</summary>
    /// <param name="problem">The problem, whose values are copied.</param>
    /// <param name="solution">Its optimum.</param>
    /// <param name="settings">The threads and the back end to use.</param>
    /// <exception cref="ArgumentException">The solution is not an optimum, or is of another size.</exception>
    /// <exception cref="NotSupportedException">A cone is known only by a membership test.</exception>
    public SolutionDerivative(Problem problem, Solution solution, Settings? settings = null)
        : this(problem, solution, settings, problem?.Variables ?? 0, probe: null)
    {
    }

    /// <summary>Judges smoothness by the first variables alone, along the given change and changes in their costs.</summary>
    internal SolutionDerivative(Problem? problem, Solution solution, Settings? settings, int variables, DataChange? probe)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(solution);
        settings ??= new Settings();
        settings.Check();
        Check(problem, solution);
        this.problem = new Problem(
            problem.P.CopyValues(), [.. problem.Q], problem.A.CopyValues(), [.. problem.B], problem.ConeArray, 0);
        central = new CentralPoint(this.problem, settings);
        smoothness = new SmoothnessTest(this.problem, variables, probe is null ? null : RightSide(probe, solution.Point));
        smoothness.Run(central, solution.Point);
        Optimum = smoothness.HasPoint ? central.Point : solution.Copy().Point;
    }

    /// <summary>
    /// Whether x is differentiable in all the data. It is not if x is not unique, if a constraint is on the point of becoming
    /// active, or if the active constraints are dependent. The results are then those of a smoothed problem: between the
    /// one-sided derivatives at a kink, and huge where the solution jumps. They are NaN if numerical trouble left none.
    /// </summary>
    public bool IsDifferentiable => smoothness.IsPrimalSmooth;

    /// <summary>Whether the multipliers z are differentiable in all the data.</summary>
    public bool IsDualDifferentiable => smoothness.IsDualSmooth;

    /// <summary>The point that is differentiated. Being on the central path, it is more accurate than a solver's.</summary>
    internal Point Optimum { get; }

    /// <summary>The rates at which x, s and z change as the data move in a direction. None of them is null.</summary>
    /// <exception cref="ArgumentException">A size is wrong, a number is not finite, or P is not symmetric.</exception>
    public SolutionChange Forward(DataChange direction)
    {
        ArgumentNullException.ThrowIfNull(direction);
        Point right = RightSide(direction, Optimum), change = Respond(right);
        problem.A.MultiplyAdd(-1, change.X, right.S);
        ClearRowsThatAreOff(right.S);
        return new SolutionChange { X = change.X, S = right.S, Z = change.Z };
    }

    /// <summary>
    /// The gradient of a function with respect to the data, given its gradient with respect to x, s and z. No part is null.
    /// </summary>
    /// <exception cref="ArgumentException">A size is wrong, or a number is not finite.</exception>
    public DataChange Adjoint(SolutionChange gradient)
    {
        ArgumentNullException.ThrowIfNull(gradient);

        // With ds = g - A dx eliminated the system is symmetric, and so is its own adjoint.
        var right = new Point(problem.Variables, problem.Rows);
        var bySlack = new double[problem.Rows];
        Add(1, gradient.X, right.X, "X");
        Add(1, gradient.Z, right.S, "Z");
        Add(1, gradient.S, bySlack, "S");
        ClearRowsThatAreOff(bySlack);
        problem.A.TransposeMultiplyAdd(-1, bySlack, right.X);
        Point response = Respond(right);
        double[] q = response.X, b = response.Z, x = Optimum.X, z = Optimum.Z;
        Vectors.Scale(-1, q, q);
        Vectors.AddScaled(1, bySlack, b);
        return new DataChange
        {
            Q = q,
            B = b,
            A = OnPattern(problem.A, (i, j) => (z[i] * q[j]) - (b[i] * x[j])),
            P = OnPattern(problem.P, (i, j) => 0.5 * ((q[i] * x[j]) + (q[j] * x[i]))),
        };
    }

    private static void Check(Problem problem, Solution solution)
    {
        string? fault =
            solution.X.Length != problem.Variables || solution.Z.Length != problem.Rows
                ? "The solution is of another problem: its sizes differ."
            : solution.Status is not (Status.Optimal or Status.NearOptimal)
                ? $"Only an optimum has a derivative, and the status is {solution.Status}."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault, nameof(solution));
        }

        if (Array.Find(problem.ConeArray, IsSampled) is { } cone)
        {
            throw new NotSupportedException($"Derivatives need exact cones, and a {cone.GetType().Name} is sampled.");
        }
    }

    private static bool IsSampled(Cone cone)
    {
        var lowering = new ConeLowering();
        return cone.Membership is not null || (cone.Lower(lowering) && lowering.Cones.Exists(IsSampled));
    }

    private static SparseMatrix OnPattern(SparseMatrix pattern, Func<int, int, double> entry)
    {
        SparseMatrix result = pattern.CopyValues();
        for (int j = 0, at = 0; j < result.Columns; j++)
        {
            for (; at < result.Starts[j + 1]; at++)
            {
                result.Entries[at] = entry(result.Indices[at], j);
            }
        }

        return result;
    }

    private static void Add(double factor, double[]? values, double[] sum, string name)
    {
        if (values is not null)
        {
            ProblemChecks.CheckFinite(values, name);
            Vectors.AddScaled(
                factor,
                values.Length == sum.Length ? values
                    : throw new ArgumentException($"{name} has {values.Length} entries, but needs {sum.Length}."),
                sum);
        }
    }

    private static void CheckLike(SparseMatrix change, SparseMatrix matrix, string name)
    {
        if (change.Rows != matrix.Rows || change.Columns != matrix.Columns)
        {
            throw new ArgumentException(
                $"{name} is {change.Rows} × {change.Columns}, but needs {matrix.Rows} × {matrix.Columns}.");
        }

        ProblemChecks.CheckFinite(change.Entries, name);
    }

    /// <summary>f = -(dq + dP x + dAᵀz) in X, and g = db - dA x in S.</summary>
    private Point RightSide(DataChange change, Point at)
    {
        var right = new Point(problem.Variables, problem.Rows);
        Add(-1, change.Q, right.X, "Q");
        Add(1, change.B, right.S, "B");
        if (change.A is { } a)
        {
            CheckLike(a, problem.A, "A");
            a.TransposeMultiplyAdd(-1, at.Z, right.X);
            a.MultiplyAdd(-1, at.X, right.S);
        }

        if (change.P is { } p)
        {
            CheckLike(p, problem.P, "P");
            ProblemChecks.CheckSymmetric(p);
            p.MultiplyAdd(-1, at.X, right.X);
        }

        ClearRowsThatAreOff(right.S);
        return right;
    }

    private Point Respond(Point right)
    {
        if (smoothness.HasPoint)
        {
            return central.Respond(right);
        }

        var unknown = new Point(problem.Variables, problem.Rows);
        Array.Fill(unknown.X, double.NaN);
        Array.Fill(unknown.Z, double.NaN);
        return unknown;
    }

    private void ClearRowsThatAreOff(double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = double.IsFinite(problem.RightSide[i]) ? values[i] : 0;
        }
    }
}
