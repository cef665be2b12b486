using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.Explaining;

/// <summary>Finds a least relaxation: each way of loosening a piece gets a nonnegative variable with a cost.</summary>
internal sealed class ElasticProblem(Problem problem, Solves solves)
{
    /// <summary>The relaxed problem is only just feasible, so the amounts must be surer than a later solve of it.</summary>
    private const double Tightening = 1e-2;

    private readonly ProblemRows rows = new(problem);
    private readonly Piece[] pieces = Piece.Split(problem);

    /// <summary>Loosens the chosen pieces, each at a cost that undoes its units.</summary>
    public Relaxation RelaxByDistance(Func<Piece, bool> mayChange) =>
        Relax(piece => mayChange(piece) ? 1 / rows.SizeOf(piece) : double.PositiveInfinity);

    public Relaxation Relax(Func<Piece, double> costOf)
    {
        Move[] moves =
            [.. pieces.Where(piece => double.IsFinite(costOf(piece))).SelectMany(piece => MovesOf(piece, costOf(piece)))];
        (Status status, Outcome[] outcomes) = Solve(moves);
        if (status is not (Status.Optimal or Status.NearOptimal))
        {
            return new Relaxation(status, [], problem);
        }

        // An interior point loosens everything a little. A second solve shows that the moves in use are enough.
        (Status again, Outcome[] few) =
            Solve([.. outcomes.Where(outcome => outcome.IsUsed).Select(outcome => outcome.Move)], Tightening);
        (status, outcomes) = again == Status.Optimal ? (again, few) : (status, outcomes);
        double[] b = [.. problem.B];
        List<Loosening> changes = [];
        foreach ((Move move, double amount, _) in outcomes.Where(outcome => outcome.Amount > 0))
        {
            Vectors.AddScaled(amount, move.Direction, b.AsSpan(move.Row, move.Direction.Length));
            changes.Add(new Loosening(new RowRange(move.Row, move.Direction.Length), move.Direction is [-1] ? -amount : amount));
        }

        return new Relaxation(
            status, changes, new Problem(problem.P, problem.Cost, problem.A, b, problem.ConeArray, problem.Constant));
    }

    /// <summary>A piece without an inward direction has each row shifted either way, but for the 1 that heads a set.</summary>
    private IEnumerable<Move> MovesOf(Piece piece, double cost) => rows.Inward(piece) is { } direction
        ? [new Move(piece.First, direction, cost)]
        : Enumerable.Range(piece.First, piece.Cone.Dimension).Skip(piece.Cone is ConvexSetCone ? 1 : 0)
            .SelectMany(row => new Move[] { new(row, [1], cost), new(row, [-1], cost) });

    private (Status Status, Outcome[] Outcomes) Solve(Move[] moves, double tightening = 1)
    {
        // The moves' own entries would hide the rows' units from the scaling, so the rows are balanced without them.
        Equilibration scaling = Solves.Balance(rows.Restrict(pieces));
        var builder = new ProblemBuilder(new ProblemRows(scaling.Scaled));
        var placeOf = new int[problem.Rows];
        foreach ((Piece piece, Piece scaled) in pieces.Zip(Piece.Split(scaling.Scaled)))
        {
            int first = builder.Copy(scaled);
            for (int i = 0; i < piece.Cone.Dimension; i++)
            {
                placeOf[piece.First + i] = first + i;
            }
        }

        double[] units = Array.ConvertAll(moves, move => 1 / scaling.RowScale[placeOf[move.Row]]);
        double typicalCost = Math.Exp(moves.Select((move, k) => Math.Log(move.Cost * units[k])).DefaultIfEmpty().Average());
        var bounds = new int[moves.Length];
        for (int k = 0; k < moves.Length; k++)
        {
            int variable = builder.AddVariable(moves[k].Cost * units[k] / typicalCost), row = placeOf[moves[k].Row];
            double[] direction = [.. moves[k].Direction.Select((entry, i) => entry * units[k] * scaling.RowScale[row + i])];
            scaling.MixSlack(row, direction);
            builder.AddToSlack(row, variable, direction);
            bounds[k] = builder.AddInequality();
            builder.AddToSlack(bounds[k], variable, 1);
        }

        Solution solution = solves.Next(builder.ToProblem(), tightening);
        return (solution.Status, [.. bounds.Select((row, k) =>
            new Outcome(moves[k], solution.S[row] * units[k], IsUsed: solution.S[row] > solution.Z[row]))]);
    }

    /// <summary>One way of loosening: a direction for b from a row on, and the cost of a unit step.</summary>
    private sealed record Move(int Row, double[] Direction, double Cost);

    private readonly record struct Outcome(Move Move, double Amount, bool IsUsed);
}
