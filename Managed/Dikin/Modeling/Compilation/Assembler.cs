using Dikin.Cones;
using Dikin.Problems;

namespace Dikin.Modeling;

/// <summary>
/// Turns an objective and constraints into the rows and columns of the standard form. Each row is one entry of s.
/// </summary>
internal sealed class Assembler
{
    private static readonly Declaration Auxiliary = new("an auxiliary variable");
    private readonly Flattener flattener = new();
    private readonly Dictionary<Atom, Symbol> standIns = [];
    private readonly Queue<Atom> unbounded = [];
    private readonly List<Group> groups = [];
    private readonly List<Cone> otherCones = [];

    /// <summary>The constraint being added; null for the objective.</summary>
    private Constraint? source;

    public Assembler(int variables) => (Columns, P, Q, A, B) = (variables, new(Tape), new(Tape), new(Tape), new(Tape));

    /// <summary>
    /// The order of the rows in the problem. One cone for each of the first two is cheaper than many small ones.
    /// </summary>
    private enum Group : byte
    {
        Zero,
        Nonnegative,
        Other,
    }

    public Tape Tape { get; } = new();

    public Coefficients P { get; }

    public Coefficients Q { get; }

    public Coefficients A { get; }

    public Coefficients B { get; }

    public double Offset { get; private set; }

    public int Columns { get; private set; }

    public int Rows => groups.Count;

    public IEnumerable<Product> SignedProducts => flattener.SignedProducts;

    /// <summary>The variable that stands for each function.</summary>
    public IReadOnlyDictionary<Atom, Symbol> StandIns => standIns;

    public Affine NewVariable() => new(NewSymbol());

    public AffineVector NewVector(int length) => new([.. Enumerable.Range(0, length).Select(_ => NewSymbol())]);

    public AffineMatrix NewSymmetric(int order) => Symmetry.FromLower(order, (_, _) => NewSymbol());

    /// <summary>Adds a constraint of the user's, and returns its first row.</summary>
    public int Add(Constraint constraint)
    {
        int first = Rows;
        source = constraint;
        if (constraint is { Cone: NonnegativeCone, Slacks: [{ IsCurved: true } slack] })
        {
            AddCurvedInequality(slack);
        }
        else
        {
            Add(constraint.Cone, constraint.Slacks);
        }

        BoundAtoms();
        return first;
    }

    public void Add(Cone cone, AffineVector slacks) => Add(cone, slacks.Nodes);

    /// <summary>Adds a constraint of an epigraph.</summary>
    public void Require(Constraint constraint) => Add(constraint.Cone, constraint.Slacks);

    /// <summary>Adds the rows that keep a matrix, which is known to be symmetric, positive semidefinite.</summary>
    public void RequireSemidefinite(AffineMatrix matrix) => Add(new SemidefiniteCone(matrix.Rows), Symmetry.Pack(matrix));

    public void Minimize(Node objective)
    {
        source = null;
        Node varyingOffset = Constant.Zero;
        List<Term> quadratics = [];
        Queue<Node> parts = new([objective]);
        while (parts.TryDequeue(out Node? part))
        {
            foreach (Term term in flattener.Flatten(part))
            {
                if (term.Node is Infimum infimum)
                {
                    parts.Enqueue(Product.Of(term.Coefficient, infimum.Expand(this).Node));
                }
                else if (term.Node is Quadratic)
                {
                    quadratics.Add(term);
                }
                else if (term.Node.HasVariables)
                {
                    Q.Add(ColumnOf(term.Node), 0, term.Weight, term.Factor);
                }
                else if (term.Factor is not null)
                {
                    varyingOffset = WeightedSum.Plus(varyingOffset, term.Coefficient);
                }
                else
                {
                    Offset += term.Weight;
                }
            }
        }

        Offset = double.IsFinite(Offset) ? Offset : throw NotFinite(Offset);
        quadratics.ForEach(AddToCost);

        // A solver that is reused keeps its constant, but takes a new b.
        if (varyingOffset is not Constant)
        {
            Q.Add(AsColumn(varyingOffset).Column, 0, 1, null);
        }

        BoundAtoms();
    }

    /// <summary>The cones in their final order, and the place of each row in it.</summary>
    public (Cone[] Cones, int[] RowPlaces) Arrange()
    {
        int zero = groups.Count(group => group == Group.Zero), nonnegative = groups.Count(group => group == Group.Nonnegative);
        int[] next = [0, zero, zero + nonnegative];
        B.Unbounded = (zero, zero + nonnegative);
        Cone[] cones = [new ZeroCone(zero), new NonnegativeCone(nonnegative), .. otherCones];
        return (Array.FindAll(cones, cone => cone.Dimension > 0), groups.Select(group => next[(int)group]++).ToArray());
    }

    private Symbol NewSymbol() => new(model: null, isVariable: true, Columns++, Auxiliary);

    private int ColumnOf(Node node)
    {
        if (node is Symbol variable)
        {
            return variable.Index;
        }

        var atom = (Atom)node;
        if (!standIns.TryGetValue(atom, out Symbol? standIn))
        {
            standIns.Add(atom, standIn = NewSymbol());
            unbounded.Enqueue(atom);
        }

        return standIn.Index;
    }

    /// <summary>An epigraph may bring more atoms; the queue keeps deep nesting off the stack.</summary>
    private void BoundAtoms()
    {
        while (unbounded.TryDequeue(out Atom? atom))
        {
            atom.Bound(this, new Affine(standIns[atom]));
        }
    }

    private void Add(Cone cone, Node[] slacks)
    {
        Group group = cone is ZeroCone ? Group.Zero : cone is NonnegativeCone ? Group.Nonnegative : Group.Other;
        foreach (Node slack in slacks)
        {
            AddRow(group, slack == Constant.Zero ? [] : flattener.Flatten(slack));
        }

        if (group == Group.Other)
        {
            otherCones.Add(cone);
        }
    }

    private void AddRow(Group group, ReadOnlySpan<Term> terms)
    {
        double side = 0;
        foreach ((Node node, double weight, Node? factor) in terms)
        {
            if (node.HasVariables)
            {
                A.Add(Rows, ColumnOf(node), -weight, factor);
            }
            else if (factor is not null)
            {
                B.Add(Rows, 0, weight, factor);
            }
            else
            {
                side += weight;
            }
        }

        bool isSound = double.IsFinite(side) || (side > 0 && group == Group.Nonnegative);
        if (side != 0)
        {
            B.Add(Rows, 0, isSound ? side : throw NotFinite(side), null);
        }

        groups.Add(group);
    }

    /// <summary>All the squares of an inequality share one rotated cone, scaled to its bound as a quadratic row is.</summary>
    private void AddCurvedInequality(Node slack)
    {
        List<Term> terms = [.. flattener.Flatten(slack)], rest = terms.FindAll(term => term.Node is not Quadratic);
        if (rest.Count == terms.Count)
        {
            AddRow(Group.Nonnegative, [.. terms]);
            return;
        }

        bool hasLinearTerms = rest.Exists(term => term.Node.HasVariables);
        Node side = WeightedSum.Of(null, [.. rest.Where(term => !term.Node.HasVariables).Select(term => term.Coefficient)]);
        if (side is not Constant { Value: < double.PositiveInfinity })
        {
            // A bound that is or may become infinite needs a row of the nonnegative cone.
            Symbol room = NewSymbol();
            AddRow(Group.Nonnegative, [.. rest, new(room, -1, null)]);
            rest = [new(room, 1, null)];
        }

        int first = Rows;
        var repair = new ConvexityRepair();
        AddRow(Group.Other, [.. rest]);
        Node weight = FormulaAtom.OfKnown(
            "Scale", side, value => QuadraticRow.WeightFor(double.IsFinite(value) ? value : 0, hasLinearTerms));
        AddRow(Group.Other, flattener.Flatten(weight));
        foreach (Term term in terms.Where(term => term.Node is Quadratic))
        {
            Node scale = FormulaAtom.OfKnown("Sqrt", Product.Of(WeightedSum.Of(-2, weight), term.Coefficient), Math.Sqrt);
            ((Quadratic)term.Node).AddRepair(Rows - first, repair);
            foreach (Node root in ((Quadratic)term.Node).Roots)
            {
                AddRow(Group.Other, flattener.Flatten(Product.Of(scale, root)));
            }
        }

        otherCones.Add(new RotatedSecondOrderCone(Rows - first) { Repair = repair });
    }

    private void AddToCost(Term term)
    {
        var quadratic = (Quadratic)term.Node;
        (int Column, double Scale)[] x = Array.ConvertAll(quadratic.MainArguments, AsColumn);
        foreach ((int i, int j, double entry, Node? factor) in quadratic.Entries(Tape))
        {
            double weight = 2 * term.Weight * entry * (x[i].Scale * x[j].Scale);
            P.Add(x[i].Column, x[j].Column, weight, factor is null ? term.Factor : Product.OfFactors(term.Factor, factor));
        }
    }

    /// <summary>The expression as a multiple of one variable. A new variable for a sum keeps P as sparse as the data.</summary>
    private (int Column, double Scale) AsColumn(Node node)
    {
        (Node inner, double scale) = node is WeightedSum.Multiple multiple ? (node.Operand(0), multiple.Weight(0)) : (node, 1);
        if (inner is Symbol or Atom && inner.HasVariables)
        {
            return (ColumnOf(inner), scale);
        }

        Symbol copy = NewSymbol();
        AddRow(Group.Zero, flattener.Flatten(WeightedSum.Minus(node, copy)));
        return (copy.Index, 1);
    }

    private InvalidOperationException NotFinite(double value) =>
        Coefficients.NotFinite($"A constant in {source?.Label ?? "the objective"}", value);
}
