using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>
/// Adds the blocks' Schur complements to the factor's storage. Each entry of a block belongs to one column, so threads never
/// meet, and the sums do not depend on their number.
/// </summary>
internal sealed class SchurAssembly
{
    private readonly Supernodes structure;
    private readonly double[] values;
    private readonly ThreadTeam? team;
    private readonly double[][] scratch;
    private readonly Action<int> work;

    /// <summary>Where the storage takes the lower triangle of each block that is spread over several panels.</summary>
    private readonly Dictionary<SchurBlock, int[]> places = [];

    private (SchurBlock Block, int[] Variables, int[]? Places) current;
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
                if (layout.Rows[k]!.Variables is var variables && !IsInOnePanel(variables))
                {
                    places[block] = Locate(variables);
                }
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
        current = (block, variables, places.GetValueOrDefault(block));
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

    private bool IsInOnePanel(int[] variables) =>
        variables.All(j => structure.Owner[structure.Position[j]] == structure.Owner[structure.Position[variables[0]]]);

    private int[] Locate(int[] variables)
    {
        var located = new int[Svec.Length(variables.Length)];
        for (int j = 0, at = 0; j < variables.Length; j++)
        {
            for (int i = j; i < variables.Length; i++)
            {
                located[at++] = structure.Locate(variables[i], variables[j]);
            }
        }

        return located;
    }

    private void Work(int worker)
    {
        (SchurBlock block, int[] variables, int[]? located) = current;
        int width = block.ColumnsAtOnce;

        // A degenerate problem's complement is singular to working precision. This keeps it definite through the rounding of
        // a factorization of its order, and refinement removes the difference.
        double margin = 1 + (Pivots.Noise * Math.Sqrt(variables.Length));
        for (int start = Claim(block); start < variables.Length; start = Claim(block))
        {
            var result = new MatrixView(scratch[worker], variables.Length - start, Math.Min(width, variables.Length - start));
            Interruption.Check();
            block.SchurColumns(worker, start, result);
            for (int c = 0; c < result.Columns; c++)
            {
                Span<double> column = result.Column(c)[c..];
                column[0] *= margin;
                if (located is null)
                {
                    structure.AddColumn(variables.AsSpan(start + c), column, values);
                    continue;
                }

                ReadOnlySpan<int> targets = located.AsSpan(Svec.Index(start + c, start + c, variables.Length), column.Length);
                for (int i = 0; i < column.Length; i++)
                {
                    values[targets[i]] += column[i];
                }
            }
        }
    }

    private int Claim(SchurBlock block) =>
        block.ColumnsAtOnce * (block.Workers > 1 ? Interlocked.Increment(ref claimed) - 1 : claimed++);
}
