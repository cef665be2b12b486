namespace Dikin.Cones;

/// <summary>A node of a clique tree: a set of rows and columns of a matrix, whose entries are all in the pattern.</summary>
/// <param name="Own">The vertices that no clique nearer to the root has.</param>
/// <param name="Separator">The vertices that it shares with its parent.</param>
/// <param name="Parent">How many places later in the list the parent stands; 0 for a root.</param>
internal readonly record struct Clique(int[] Own, int[] Separator, int Parent)
{
    /// <summary>Whether its tree is solved as one <see cref="CompletionCone"/>, in place of a cone for each clique.</summary>
    public bool IsCompleted { get; init; }

    public int Order => Own.Length + Separator.Length;

    /// <summary>The entries of the lower triangle that lie within the separator. They are the last of the triangle.</summary>
    public int SharedEntries => Svec.Length(Separator.Length);

    /// <summary>The other entries of the lower triangle, which no clique nearer to the root has.</summary>
    public int OwnEntries => Svec.Length(Order) - SharedEntries;

    /// <summary>The own vertices come first.</summary>
    public int this[int place] => place < Own.Length ? Own[place] : Separator[place - Own.Length];
}
