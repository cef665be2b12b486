namespace Dikin.Dense;

/// <summary>
/// How large operations are cut into independent parts, one for each thread. A part does for its entries exactly what one thread
/// would, so the bits do not depend on the number of threads.
/// </summary>
internal sealed unsafe partial class ManagedKernels<TSimd>
{
    /// <summary>The multiply-adds from which an operation repays sharing.</summary>
    private const double Shared = 5e5;

    private ManagedKernels<TSimd>[]? members;
    private Action<int>? runPart;
    private (Job Kind, Product Operands) shared;

    /// <summary>
    /// Those other than a product have the triangle as A, and the other matrix, with its rows and columns, as C.
    /// </summary>
    private enum Job
    {
        Product,
        SolveRight,
        SolveLeft,
        Invert,
        Square,
    }

    public override ThreadTeam? Team { get; } = threads > 1 ? new ThreadTeam(threads) : null;

    public override IReadOnlyList<DenseKernels> Members =>
        members ??= [.. Enumerable.Range(0, Team?.Size ?? 0).Select(_ => new ManagedKernels<TSimd>(1))];

    private void Run(Job kind, in Product operands)
    {
        if (Team is not { Size: > 1 } || (double)operands.Rows * operands.Columns * operands.Depth < Shared)
        {
            Perform(kind, operands, 0, 1);
            return;
        }

        shared = (kind, operands);
        Team.Run(Members.Count, runPart ??= RunPart);
    }

    private void RunPart(int part) => members![part].Perform(shared.Kind, shared.Operands, part, members.Length);

    private void Perform(Job kind, in Product all, int part, int parts)
    {
        if (kind is Job.Invert or Job.Square)
        {
            RunBands(kind, all.Rows, all.A, all.C, part, parts);
            return;
        }

        bool byRows = kind == Job.SolveRight || (kind == Job.Product && (all.Rows > all.Columns || all.Diagonal == 0));
        int from = Cut(all, byRows, part, parts);
        int to = Cut(all, byRows, part + 1, parts);
        if (to <= from)
        {
            return;
        }

        if (kind == Job.Product)
        {
            multiplier.Run(byRows ? all.Part(from, 0, to - from, all.Columns) : all.Part(0, from, all.Rows, to - from));
        }
        else if (kind == Job.SolveRight)
        {
            Solve(to - from, all.Columns, all.A, all.C.From(from, 0));
        }
        else
        {
            SolveTurned(all.Rows, to - from, all.A, all.C.From(0, from));
        }
    }

    /// <summary>Where a part begins, for equal areas: a lower trapezoid's first rows are its shortest.</summary>
    private static int Cut(in Product all, bool byRows, int part, int parts)
    {
        int length = byRows ? all.Rows : all.Columns;
        double side = byRows && all.Diagonal == 0
            ? Math.Min(all.Columns, length)
            : 0, area = (length - (side / 2)) * part / parts;
        return part == parts ? length : (int)(area < side / 2 ? Math.Sqrt(2 * area * side) : area + (side / 2)) / 8 * 8;
    }
}
