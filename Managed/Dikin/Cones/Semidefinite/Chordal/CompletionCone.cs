namespace Dikin.Cones;

/// <summary>
/// A <see cref="ChordalCone"/> on one tree of cliques, to be solved as it is and not split. Its vertices are numbered in the
/// order of elimination, so that its rows are the columns of a sparse lower triangle.
/// </summary>
internal sealed class CompletionCone : Cone
{
    private readonly ChordalCone chordal;

    /// <param name="cliques">One tree, children before their parents, with each separator in the order of elimination.</param>
    public CompletionCone(Clique[] cliques)
        : base(cliques.Sum(clique => clique.OwnEntries))
    {
        Dictionary<int, int> turn = cliques.SelectMany(clique => clique.Own).Index().ToDictionary(at => at.Item, at => at.Index);
        int[] Renumber(int[] vertices) => Array.ConvertAll(vertices, vertex => turn[vertex]);
        Tree = new CliqueTree(turn.Count, Array.ConvertAll(
            cliques, clique => clique with { Own = Renumber(clique.Own), Separator = Renumber(clique.Separator) }));
        var entries = new MatrixEntry[Dimension];
        foreach ((int packed, (int row, int column)) in Tree.Entries().Index())
        {
            entries[packed] = new MatrixEntry(row, column, packed);
        }

        chordal = new ChordalCone(Tree);
        Pattern = new SymmetricPattern(Tree.Order, entries);
        Symmetry = new PatternCongruence(Pattern);
    }

    public CliqueTree Tree { get; }

    /// <summary>The entry of each row.</summary>
    public SymmetricPattern Pattern { get; }

    internal override ConeSymmetry Symmetry { get; }

    internal override (double Numbers, string Name) Footprint =>
        (2.0 * Tree.Order * Tree.Order, $"a sparse semidefinite cone of order {Tree.Order}");

    internal override ConeBlock CreateBlock(ConeContext context) => new CompletionBlock(this, context.Kernels);

    internal override bool IsSameAs(Cone other) => other == this;

    internal override double Violation(ReadOnlySpan<double> s) => chordal.Violation(s);

    internal override double DualViolation(ReadOnlySpan<double> z) => chordal.DualViolation(z);
}
