using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Explaining;

/// <summary>
/// Shrinks an infeasible set of constraints until each is needed. Constraints are dropped only when a certificate shows that the
/// rest still conflict, so the set is infeasible whenever the search ends. A ranking says which to try, and how many at once.
/// </summary>
internal sealed class ConflictSearch(Problem problem, Solves solves)
{
    /// <summary>
    /// Linear rows that the solver cannot decide hold only at a huge x, or fail only by multipliers that fade below the
    /// tolerance. Dropping more would then end in a set that is infeasible to the tolerance alone, so the search stops.
    /// </summary>
    private const int MostUndecided = 2;

    private readonly ProblemRows rows = new(problem);

    /// <summary>Why some constraint of a result was not shown to be needed.</summary>
    public Status? Interruption { get; private set; }

    /// <param name="groups">Pieces that conflict, in the groups that are kept or dropped whole.</param>
    public List<Piece[]> Reduce(List<Piece[]> groups)
    {
        List<Piece[]> kept = [], open = groups;
        bool isLinear = problem.ConeArray.All(cone => cone.IsSeparable);
        int count = 0, dropped = 0, undecided = 0;
        while (open.Count > 0 && undecided < MostUndecided && solves.Exhausted is null)
        {
            if (count == 0)
            {
                // Doubling keeps the search fast where the ranking sees nothing.
                (open, int idle) = Rank(open, kept);
                count = Math.Clamp(Math.Max(idle, Math.Min(2 * dropped, open.Count / 2)), 1, open.Count);
            }

            Status status = Test(kept.Concat(open.Skip(count)));
            if (status == Status.PrimalInfeasible)
            {
                open.RemoveRange(0, count);
                dropped = count;
                count = 0;
            }
            else if (count > 1)
            {
                undecided += isLinear && status != Status.Optimal ? 1 : 0;
                count /= 2;
            }
            else
            {
                Interruption = status == Status.Optimal ? Interruption : solves.Exhausted ?? Status.NumericalTrouble;
                kept.Add(open[0]);
                open.RemoveAt(0);
            }
        }

        Interruption = open.Count > 0 ? solves.Exhausted ?? Status.NumericalTrouble : Interruption;
        return [.. kept, .. open];
    }

    private static Piece[] InOrder(IEnumerable<Piece[]> groups) =>
        [.. groups.SelectMany(group => group).OrderBy(piece => piece.First)];

    private Problem Balanced(Piece[] pieces) => Solves.Balance(rows.Restrict(pieces)).Scaled;

    private Status Test(IEnumerable<Piece[]> groups) =>
        InOrder(groups) is [_, ..] pieces ? solves.Next(Balanced(pieces)).Status : Status.Optimal;

    /// <summary>The open groups, the least involved first, and how many of them seem to play no part.</summary>
    private (List<Piece[]> Open, int Idle) Rank(List<Piece[]> open, List<Piece[]> kept)
    {
        Piece[] pieces = InOrder(open.Concat(kept));
        var involvement = pieces.Zip(Involvement(Balanced(pieces))).ToDictionary();
        double Of(Piece[] group) => group.Max(piece => involvement[piece]);
        return ([.. open.OrderBy(Of)], open.Count(group => Of(group) < 1));
    }

    /// <summary>
    /// Minimizes t while each piece is loosened by t times a random weight. The dual ranges over the certificates, and random
    /// weights make its optimum a vertex. For linear rows, the support of a vertex is irreducible (Gleeson and Ryan). Returns
    /// zᵀz/sᵀz for each piece, which tends to infinity on the support and to 0 elsewhere.
    /// </summary>
    private double[] Involvement(Problem balanced)
    {
        var source = new ProblemRows(balanced);
        var builder = new ProblemBuilder(source);
        var random = new Random(0);
        int t = builder.AddVariable(cost: 1);
        Piece[] copies = Array.ConvertAll(Piece.Split(balanced), piece =>
        {
            double weight = 1 + random.NextDouble();
            Piece side = piece.Cone.IsEquality ? piece with { Cone = Piece.Inequality } : piece;
            double[] direction = Array.ConvertAll(source.Inward(side) ?? [], entry => weight * entry);
            int first = builder.Copy(side);
            builder.AddToSlack(first, t, direction);
            if (piece.Cone.IsEquality)
            {
                builder.AddToSlack(builder.Copy(side, sign: -1), t, direction);
            }

            return piece with { First = first };
        });

        Solution solution = solves.Next(builder.ToProblem());
        return Array.ConvertAll(
            copies, copy => Math.Max(Ratio(copy), copy.Cone.IsEquality ? Ratio(copy with { First = copy.First + 1 }) : 0));

        double Ratio(Piece copy)
        {
            ReadOnlySpan<double> z = copy.Of(solution.Z);
            return Vectors.Dot(z, z) / Math.Max(double.Epsilon, Vectors.Dot(copy.Of(solution.S), z));
        }
    }
}
