using System.Runtime.InteropServices;
using Dikin.Batch;
using Dikin.Problems;

namespace Dikin.Cluster;

/// <summary>Some scenarios, each as the numbers in which it differs from the template.</summary>
/// <param name="Ends">Where each scenario's changes end in the other two lists.</param>
/// <param name="Places">The position of each change, counted through q, b, and the stored entries of A and P.</param>
/// <param name="Values">The new numbers.</param>
[GenerateSerializer, Immutable, Alias("chunk")]
internal sealed record ChunkMessage(int[] Ends, int[] Places, double[] Values)
{
    /// <summary>One scenario as a chunk of its own.</summary>
    public ChunkMessage Only(int k) => new([Ends[k] - Start(k)], Places[Start(k)..Ends[k]], Values[Start(k)..Ends[k]]);

    /// <summary>Refuses a chunk that does not fit the template. Its numbers are checked with each problem.</summary>
    public void Check(Problem template, int mostScenarios)
    {
        int size = template.Variables + template.Rows + template.A.Values.Length + template.P.Values.Length;
        if (Ends is not [.., int last] || Ends.Length > mostScenarios || last != Places?.Length || last != Values?.Length
            || Enumerable.Range(0, Ends.Length).Any(k => Ends[k] < Start(k))
                || Places.AsSpan().ContainsAnyExceptInRange(0, size - 1))
        {
            throw new ArgumentException("A chunk of scenarios is too large or does not fit the model.");
        }
    }

    /// <summary>Gives an item the changes of the scenario with its index.</summary>
    public void Fill(BatchItem item)
    {
        Problem problem = item.Problem;
        int b = problem.Variables, a = b + problem.Rows, p = a + problem.A.Values.Length;
        for (int k = Start((int)item.Index); k < Ends[item.Index]; k++)
        {
            int place = Places[k];
            Span<double> rest = place < b ? item.Q[place..]
                : place < a ? item.B[(place - b)..]
                : place < p ? item.A[(place - a)..]
                : item.P[(place - p)..];
            rest[0] = Values[k];
        }
    }

    private int Start(int k) => k == 0 ? 0 : Ends[k - 1];

    /// <summary>Gathers scenarios into a message.</summary>
    internal sealed class Builder(Problem template)
    {
        private readonly List<int> ends = [], places = [];
        private readonly List<double> values = [];

        public int Count => ends.Count;

        public bool IsFull => values.Count >= Limits.ChunkNumbers;

        public void Add(BatchItem item)
        {
            int before = values.Count, b = template.Variables, a = b + template.Rows, p = a + template.A.Values.Length;
            AddChanges(item.Problem.Q, template.Q, 0);
            AddChanges(item.Problem.B, template.B, b);
            AddChanges(item.HasOwnA ? item.Problem.A.Values : [], template.A.Values, a);
            AddChanges(item.HasOwnP ? item.Problem.P.Values : [], template.P.Values, p);
            int changes = values.Count - before;
            ends.Add(changes <= Limits.ScenarioNumbers ? values.Count : throw new NotSupportedException(
                $"Problem {item.Index} changes {changes} numbers; a cluster takes at most {Limits.ScenarioNumbers}."));
        }

        /// <summary>The message so far; the builder starts afresh.</summary>
        public ChunkMessage Take()
        {
            var message = new ChunkMessage([.. ends], [.. places], [.. values]);
            ends.Clear();
            places.Clear();
            values.Clear();
            return message;
        }

        private void AddChanges(ReadOnlySpan<double> own, ReadOnlySpan<double> usual, int offset)
        {
            ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(own), usualBits = MemoryMarshal.Cast<double, long>(usual);
            for (int k = 0; (k += bits[k..].CommonPrefixLength(usualBits[k..])) < bits.Length; k++)
            {
                places.Add(offset + k);
                values.Add(own[k]);
            }
        }
    }
}
