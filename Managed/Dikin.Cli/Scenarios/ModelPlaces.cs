using Dikin.Formats;

namespace Dikin.Cli.Scenarios;

/// <summary>An entry of a vector of the standard form, which is Factor × a number of the file + Offset.</summary>
internal readonly record struct Term(int Index, double Factor, double Offset = 0);

/// <summary>A file's row, and the entries of b that follow its right side. With an obstacle, that side cannot change.</summary>
internal sealed record RowPlace(string Name, Term[] RightSide, string? Obstacle = null);

/// <summary>A file's variable, which x[Column] is Scale times. With an obstacle, its bounds cannot change.</summary>
internal sealed record VariablePlace(string Name, int Column, double Scale, string? Obstacle = null)
{
    /// <summary>The row that holds it from below; -1 for none. An equality is one of the two sides.</summary>
    public int LowerRow { get; set; } = -1;

    public int UpperRow { get; set; } = -1;
}

/// <summary>Where the variables and rows of a file lie in its standard form, in the order in which the file lists them.</summary>
internal sealed record ModelPlaces(VariablePlace[] Variables, RowPlace[] Rows)
{
    public static ModelPlaces Of(ProblemFile file) => file.Model switch
    {
        MpsModel model => Of(model),
        ConicModel model => new([.. VariablesOf(model, file)], [.. RowsOf(model, file.Format == FileFormat.Sdpa ? -1 : 1)]),
        _ => throw new NotSupportedException($"Scenarios cannot change a model in the format {file.Format}."),
    };

    private static Term[] Present(params Term[] terms) => Array.FindAll(terms, term => term.Index >= 0);

    private static ModelPlaces Of(MpsModel model)
    {
        var places = new ModelPlaces(
            [.. model.ColumnBounds.Select((_, j) => Variable(model, j))], [.. model.RowBounds.Select((_, i) => Row(model, i))]);

        // A quadratic row is read as a cone because of its right side and the signs of its heads, and is nonconvex otherwise.
        var terms = new int[places.Rows.Length];
        Array.ForEach(model.Matrix.Indices, i => terms[i]++);
        foreach (MpsQuadraticRow cone in model.QuadraticRows.Where(row => row.Heads > 0))
        {
            string obstacle = $"a change here could make the row {LineReader.Quote(places.Rows[cone.Row].Name)} nonconvex";
            List<int> rows = [cone.Row];
            foreach (int j in cone.Columns.Where((_, k) => cone.Q[k, k] <= 0))
            {
                places.Variables[j] = places.Variables[j] with { Obstacle = obstacle };
                rows.AddRange(model.Matrix.Indices[model.Matrix.Starts[j]..model.Matrix.Starts[j + 1]].Where(i => terms[i] == 1));
            }

            rows.ForEach(i => places.Rows[i] = places.Rows[i] with { Obstacle = obstacle });
        }

        return places;
    }

    private static VariablePlace Variable(MpsModel model, int j)
    {
        (int lower, int upper) = model.SidesOf(model.RowBounds.Length + j);
        return new VariablePlace(model.ColumnBounds[j].Name, j, 1) { LowerRow = lower, UpperRow = upper };
    }

    /// <summary>A row with a range keeps its width, as it would if the file's right side were edited.</summary>
    private static RowPlace Row(MpsModel model, int i)
    {
        Bounded row = model.RowBounds[i];
        (int lower, int upper) = model.SidesOf(i);
        double width = lower >= 0 && upper >= 0 ? row.Upper - row.Lower : 0;
        Term[] sides = row.IsRangedUpward
            ? Present(new(lower, -1), new(upper, 1, width))
            : Present(new(lower, -1, width), new(upper, 1));
        return new RowPlace(row.Name, sides, sides.Length == 0 ? "the model must give this row a finite right side" : null);
    }

    private static IEnumerable<VariablePlace> VariablesOf(ConicModel model, ProblemFile file)
    {
        bool[] isLinear = [.. file.Problem.Cones.SelectMany(cone => Enumerable.Repeat(cone.IsSeparable, cone.Dimension))];
        int column = 0;
        foreach (ConicBlock block in model.VariableBlocks)
        {
            foreach ((string name, int offset, double scale) in block.Entries())
            {
                int bound = block.Shape != BlockShape.Free && isLinear[block.RowOf(offset)] ? block.RowOf(offset) : -1;
                yield return new VariablePlace(name, column++, scale)
                {
                    LowerRow = block.Sign > 0 ? bound : -1,
                    UpperRow = block.Sign < 0 ? bound : -1,
                };
            }
        }
    }

    /// <summary>The right side is the constant as the file writes it, which CBF adds to a row and SDPA subtracts.</summary>
    private static IEnumerable<RowPlace> RowsOf(ConicModel model, double signOfConstant) =>
        from block in model.RowBlocks
        where block.Shape != BlockShape.Free
        from entry in block.Entries()
        let row = block.RowOf(entry.Offset)
        let factor = signOfConstant * block.Sign * entry.Scale
        select new RowPlace(entry.Name, Present(new(row, factor), new(model.SignRowOf(row), -factor)));
}
