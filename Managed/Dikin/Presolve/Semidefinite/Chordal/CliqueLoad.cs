using Dikin.Cones;

namespace Dikin.Presolve;

/// <summary>What the cost of a clique's cone depends on.</summary>
/// <param name="Order">That of the cone.</param>
/// <param name="Variables">The problem's variables that have entries in the cone.</param>
/// <param name="Coefficients">Their entries there.</param>
/// <param name="Ties">The entries that it shares with its parent, and those that each child shares with it.</param>
internal record struct CliqueLoad(int Order, double Variables, double Coefficients, double Ties)
{
    /// <summary>Its own entries, without the zeros that merging has added.</summary>
    public double Nonzeros { get; set; }

    /// <summary>The load of each clique, and for each variable the cliques that it touches. Separators must ascend.</summary>
    public static CliqueLoad[] Of(Clique[] cliques, BlockPattern pattern, out List<int[]> touched)
    {
        var loads = new CliqueLoad[cliques.Length];
        var owner = new int[pattern.Vertices.Length];
        for (int k = 0; k < cliques.Length; k++)
        {
            foreach (int vertex in cliques[k].Own)
            {
                owner[vertex] = k;
            }

            loads[k].Order = cliques[k].Order;
            loads[k].Nonzeros = cliques[k].OwnEntries;
            loads[k].Ties += cliques[k].SharedEntries;
            loads[k + cliques[k].Parent].Ties += cliques[k].SharedEntries;
        }

        touched = [];
        List<int> current = [];
        List<(int Owner, int Row, int Column)> entries = [];
        for (int at = 0; at < pattern.Coefficients.Count; at++)
        {
            (int variable, int row, int column) = pattern.Coefficients[at];
            entries.Add((Math.Min(owner[row], owner[column]), row, column));
            if (at + 1 < pattern.Coefficients.Count && pattern.Coefficients[at + 1].Variable == variable)
            {
                continue;
            }

            // As in CliqueSplitting, an entry stays in the clique of the one before if that has it.
            entries.Sort();
            foreach ((int k, int i, int j) in entries)
            {
                if (current is not [.., int last] || !Has(last, i) || !Has(last, j))
                {
                    current.Add(k);
                    loads[k].Variables++;
                }

                loads[current[^1]].Coefficients++;
            }

            touched.Add([.. current]);
            current.Clear();
            entries.Clear();
        }

        return loads;

        bool Has(int k, int vertex) => owner[vertex] == k || Array.BinarySearch(cliques[k].Separator, vertex) >= 0;
    }
}
