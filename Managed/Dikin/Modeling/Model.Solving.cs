using Dikin.Batch;
using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Modeling;

// The three ways to solve a model, and the answer that its expressions and constraints read.
public sealed partial class Model
{
    /// <summary>The last answer, with the form that it belongs to. It outlives changes to the model.</summary>
    private (CompiledModel Form, Solution Solution)? answer;

    /// <summary>
    /// The objective at the last solution. If the model is infeasible it is +∞ for a minimum and -∞ for a maximum, and the
    /// reverse if the model is unbounded.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model has not been solved.</exception>
    public double Objective => Answer.Form.Sense * Solution.Status switch
    {
        Status.PrimalInfeasible => double.PositiveInfinity,
        Status.DualInfeasible => double.NegativeInfinity,
        _ => Solution.Objective,
    };

    /// <summary>The last solution of <see cref="ToProblem"/>'s form, with its residuals, iterations and time.</summary>
    /// <exception cref="InvalidOperationException">The model has not been solved.</exception>
    public Solution Solution => Answer.Solution;

    private (CompiledModel Form, Solution Solution) Answer =>
        answer ?? throw new InvalidOperationException("The model has no answer yet; call Solve first.");

    /// <summary>Solves from a cold start, with presolve.</summary>
    /// <exception cref="InvalidOperationException">
    /// A number is infinite, or a parameter's sign makes the model nonconvex.
    /// </exception>
    public Status Solve(Settings? settings = null, CancellationToken cancellation = default)
    {
        answer = null;
        answer = (Compiled, Solver.Solve(ToProblem(), BeginLog(settings), cancellation));
        EndLog();
        return Solution.Status;
    }

    /// <summary>
    /// Solves with a <see cref="ReusableSolver"/>, from the optimum of the last call. While only parameters change, the solver is
    /// kept and a call allocates nothing but a membership cone's cuts; a change to the model or the settings sets up a new one.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// A number is infinite, or a parameter's sign makes the model nonconvex.
    /// </exception>
    public Status SolveWarm(Settings? settings = null, CancellationToken cancellation = default)
    {
        answer = null;
        answer = (Compiled, Compiled.SolveWarm(BeginLog(settings), cancellation));
        EndLog();
        return Solution.Status;
    }

    /// <summary>
    /// Solves the model for many values of its parameters with a <see cref="BatchSolver"/>. One callback runs at a time, on any
    /// of the threads. Afterwards the parameters are as they were before, and the model has no answer.
    /// </summary>
    /// <param name="count">The number of problems.</param>
    /// <param name="fill">Sets the parameters for the problem with this index. They begin as they were before the batch.</param>
    /// <param name="collect">
    /// Receives each index and status, in any order. During the call, parameters, values and duals are those of that problem.
    /// </param>
    /// <param name="settings">Threads share the batch; every other setting applies to each problem.</param>
    /// <param name="cancellation">Stops the batch. Problems under way are collected with the status Cancelled.</param>
    /// <returns>The number of problems that were filled and collected.</returns>
    /// <exception cref="InvalidOperationException">
    /// A number is infinite, a parameter's sign makes the model nonconvex, or a callback changed the model.
    /// </exception>
    public int SolveBatch(
        int count, Action<int> fill, Action<int, Status> collect, Settings? settings = null,
        CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentNullException.ThrowIfNull(fill);
        ArgumentNullException.ThrowIfNull(collect);
        CompiledModel form = Compiled;
        double[] before = [.. TakeBackParameters()];
        Dictionary<BatchItem, double[]> held = [];
        try
        {
            return (int)new BatchSolver(form.ToProblem(), settings).SolveStream(Set, Read, cancellation);
        }
        finally
        {
            answer = null;
            before.CopyTo(TakeBackParameters());
        }

        bool Set(BatchItem item)
        {
            if (item.Index >= count)
            {
                return false;
            }

            answer = null;
            before.CopyTo(TakeBackParameters());
            fill((int)item.Index);
            if (compiled != form)
            {
                throw new InvalidOperationException("The model was changed during a batch; only parameters may change.");
            }

            form.Fill(item);
            double[] values = held.GetValueOrDefault(item) ?? (held[item] = new double[before.Length]);
            TakeBackParameters()[..before.Length].CopyTo(values);
            return true;
        }

        void Read(BatchItem item)
        {
            held[item].CopyTo(TakeBackParameters());
            answer = (form, item.Solution);
            collect((int)item.Index, item.Solution.Status);
        }
    }

    internal double ValueOf(Symbol variable) =>
        variable.Index >= Answer.Form.Variables ? throw Newer(variable.Name)
        : Solution.Status is Status.PrimalInfeasible or Status.DualInfeasible ? throw Lacking(variable.Name, "value")
        : Solution.X[variable.Index];

    internal ReadOnlySpan<double> DualsOf(Constraint constraint, int index) =>
        index >= Answer.Form.FirstRows.Length ? throw Newer(constraint.Label)
        : Solution.Status is Status.DualInfeasible ? throw Lacking(constraint.Label, "dual")
        : Solution.Z.Slice(Answer.Form.FirstRows[index], constraint.Slacks.Length);

    private static InvalidOperationException Newer(string name) => new($"{name} was added after the last solve; solve again.");

    private InvalidOperationException Lacking(string name, string what) => new(
        $"{name} has no {what}, since the model is {(Solution.Status is Status.PrimalInfeasible ? "infeasible" : "unbounded")}.");
}
