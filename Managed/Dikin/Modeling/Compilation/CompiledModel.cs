using Dikin.Batch;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Modeling;

/// <summary>A model in the standard form, with the map from its parameters to the numbers of P, q, A and b.</summary>
internal sealed class CompiledModel
{
    private readonly Tape tape;
    private readonly Coefficients p, q, a, b;
    private readonly SparseMatrix fixedP, fixedA;
    private readonly Cone[] cones;
    private readonly double offset;
    private readonly (Product Product, int Slot)[] signs;
    private ReusableSolver? solver;
    private Settings? solverSettings;
    private double[] scratch = [];

    public CompiledModel(int variables, Node objective, bool maximizes, List<Constraint> constraints)
    {
        var rows = new Assembler(variables);
        Variables = variables;
        Sense = maximizes ? -1 : 1;
        int[] firstRows = [.. constraints.Select(rows.Add)];
        rows.Minimize(WeightedSum.Of(Sense, objective));
        (cones, int[] places) = rows.Arrange();
        FirstRows = [.. firstRows.Select((row, k) => constraints[k].Slacks.Length > 0 ? places[row] : 0)];
        (tape, p, q, a, b, offset) = (rows.Tape, rows.P, rows.Q, rows.A, rows.B, rows.Offset);
        StandIns = rows.StandIns;
        fixedP = p.CloseMatrix(rows.Columns, rows.Columns);
        fixedA = a.CloseMatrix(rows.Rows, rows.Columns, places);
        q.CloseVector(rows.Columns);
        b.CloseVector(rows.Rows, places);
        signs = [.. rows.SignedProducts.Select(product => (product, tape.SlotOf(product.Factor)))];
    }

    /// <summary>The number of the user's variables, which are the first columns.</summary>
    public int Variables { get; }

    /// <summary>The user's objective divided by the problem's.</summary>
    public double Sense { get; }

    /// <summary>Where each constraint's multipliers begin.</summary>
    public int[] FirstRows { get; }

    /// <inheritdoc cref="Assembler.StandIns"/>
    public IReadOnlyDictionary<Atom, Symbol> StandIns { get; }

    /// <summary>q, b, A and P.</summary>
    public Coefficients[] Parts => [q, b, a, p];

    public Problem ToProblem()
    {
        ReadParameters();
        return new Problem(q.ToArray(), Filled(fixedA, a), b.Current(), cones, Filled(fixedP, p), offset);
    }

    public Solution SolveWarm(Settings? settings, CancellationToken cancellation)
    {
        if (solver is null || settings != solverSettings)
        {
            solver = new ReusableSolver(ToProblem(), settings);
            solverSettings = settings;
            scratch = new double[new[] { p, q, a, b }.Max(part => part.Varies ? part.Length : 0)];
        }

        ReadParameters();
        if (q.Varies)
        {
            solver.UpdateQ(q.Fill(scratch));
        }

        if (b.Varies)
        {
            solver.UpdateB(b.Fill(scratch));
        }

        if (a.Varies)
        {
            solver.UpdateA(a.Fill(scratch));
        }

        if (p.Varies)
        {
            solver.UpdateP(p.Fill(scratch));
        }

        return solver.SolveWarm(cancellation);
    }

    public void Fill(BatchItem item)
    {
        ReadParameters();
        q.Fill(item.Q);
        b.Fill(item.B);
        if (a.Varies)
        {
            a.Fill(item.A);
        }

        if (p.Varies)
        {
            p.Fill(item.P);
        }
    }

    private static SparseMatrix Filled(SparseMatrix pattern, Coefficients values) =>
        values.Varies ? new(pattern.Rows, pattern.Columns, pattern.Starts, pattern.Indices, values.ToArray()) : pattern;

    private void ReadParameters()
    {
        tape.Run();
        foreach ((Product product, int slot) in signs)
        {
            if (tape[slot] < 0)
            {
                throw new InvalidOperationException(
                    $"The model is not convex: in {product}, the factor {product.Factor} is {tape[slot]}, which is negative.");
            }
        }
    }
}
