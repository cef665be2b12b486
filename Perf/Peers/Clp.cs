using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Perf.Peers;

/// <summary>Clp's barrier method for quadratic programs, with its presolve and without crossover.</summary>
internal sealed unsafe class Clp : IEntrant
{
    private readonly PeerLibrary library = new("libClp.so.1", "apt install coinor-libclp1");
    private readonly Problem problem;
    private readonly BoundedForm form;
    private readonly SparseMatrix triangle;
    private readonly double[] lower, upper;
    private nint model;

    public Clp(Problem problem)
    {
        (this.problem, form) = (problem, new BoundedForm(problem));
        lower = Array.ConvertAll(form.Lower, side => Math.Max(side, double.MinValue));
        upper = Array.ConvertAll(form.Upper, side => Math.Min(side, double.MaxValue));
        SparseMatrix p = problem.P;
        triangle = SparseMatrix.FromTriplets(p.Rows, p.Columns,
            from j in Enumerable.Range(0, p.Columns)
            from at in Enumerable.Range(p.Starts[j], p.Starts[j + 1] - p.Starts[j])
            where p.Indices[at] >= j
            select (p.Indices[at], j, p.Entries[at]));
    }

    public Outcome Run(Meter meter)
    {
        Dispose();
        model = ((delegate* unmanaged<nint>)library["Clp_newModel"])();
        ((delegate* unmanaged<nint, int, void>)library["Clp_setLogLevel"])(model, 0);
        meter.Measure(Solve);

        // Its barrier's status says little, so the point decides.
        Verification check =
            form.Verify(Vector("Clp_getColSolution", problem.Variables), Vector("Clp_getRowPrice", form.Matrix.Rows));
        return meter.Stamp(
            Outcome.Of(Status.Optimal, check, ((delegate* unmanaged<nint, int>)library["Clp_numberIterations"])(model)));
    }

    public void Dispose()
    {
        if (model != 0)
        {
            ((delegate* unmanaged<nint, void>)library["Clp_deleteModel"])(model);
            model = 0;
        }
    }

    private int Solve()
    {
        int n = problem.Variables;
        fixed (double* cost = problem.Cost, low = lower, high = upper, entries = form.Matrix.Entries, squares = triangle.Entries)
        fixed (int* starts = form.Matrix.Starts, indices = form.Matrix.Indices, squareStarts = triangle.Starts, rows =
            triangle.Indices)
        {
            ((delegate* unmanaged<nint, int, int, int*, int*, double*, double*, double*, double*, double*, double*, void>)
                library["Clp_loadProblem"])(
                    model, n, form.Matrix.Rows, starts, indices, entries, low, high, cost, low + n, high + n);
            ((delegate* unmanaged<nint, int, int*, int*, double*, void>)library["Clp_loadQuadraticObjective"])(
                model, n, squareStarts, rows, squares);
        }

        return ((delegate* unmanaged<nint, int>)library["Clp_initialBarrierNoCrossSolve"])(model);
    }

    private ReadOnlySpan<double> Vector(string getter, int length) =>
        new(((delegate* unmanaged<nint, double*>)library[getter])(model), length);
}
