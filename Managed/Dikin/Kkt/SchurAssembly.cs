using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>
/// Adds the blocks' Schur complements to the factor's storage. Each entry of a block belongs to one column, so
/// threads never meet,
/// and the sums do not depend on their number.
/// </summary>
internal sealed class SchurAssembly
{
    private readonly Supernodes structure;
    private readonly double[] values;
    private readonly ThreadTeam? team;
    private readonly double[][] scratch;
    private readonly Action<int> work;
    private (SchurBlock Block, int[] Variables) current;
    private int claimed;

    /// <summary>The layout's Schur blocks must be bound.</summary>
    public SchurAssembly(KktLayout layout, Supernodes structure, double[] values, ThreadTeam? team)
    {
        (this.structure, this.values, this.team, work) = (structure, values, team, Work);
        (int size, int workers) = (0, 0);
        for (int k = 0; k < layout.Blocks.Length; k++)
        {
            if (layout.Blocks[k] is SchurBlock block)
            {
                size = Math.Max(size, block.ColumnsAtOnce * layout.Rows[k]!.Variables.Length);
                workers = Math.Max(workers, block.Workers);
            }
        }

        scratch = new double[workers][];
        for (int worker = 0; worker < workers; worker++)
        {
            scratch[worker] = new double[size];
        }
    }

    public void Add(SchurBlock block, int[] variables)
    {
        current = (block, variables);
        claimed = 0;
        if (block.Workers > 1)
        {
            team!.Run(block.Workers, work);
        }
        else
        {
            Work(0);
        }
    }

    private void Work(int worker)
    {
        (SchurBlock block, int[] variables) = current;
        int width = block.ColumnsAtOnce;
        for (int start = Claim(block); start < variables.Length; start = Claim(block))
        {
            var result = new MatrixView(scratch[worker], variables.Length - start, Math.Min(width, variables.Length - start));
            block.SchurColumns(worker, start, result);
            for (int c = 0; c < result.Columns; c++)
            {
                structure.AddColumn(variables.AsSpan(start + c), result.Column(c)[c..], values);
            }
        }
    }

    private int Claim(SchurBlock block) =>
        block.ColumnsAtOnce * (block.Workers > 1 ? Interlocked.Increment(ref claimed) - 1 : claimed++);
}
