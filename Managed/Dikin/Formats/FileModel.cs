using Dikin.Cones;
using Dikin.Problems;

namespace Dikin.Formats;

/// <summary>A problem as its file states it, with the way to the standard form and back.</summary>
internal abstract class FileModel
{
    public string Name { get; set; } = "";

    public bool Maximize { get; set; }

    /// <summary>The rows and their linear coefficients as the file counts them, without bounds or cones of variables.</summary>
    public abstract (int Rows, int Nonzeros) Counts { get; }

    /// <summary>The standard form, which always minimizes.</summary>
    public abstract Problem ToProblem();

    public abstract IReadOnlyList<string> VariableNames();

    /// <summary>The constraint that begins at a row of the standard form, given the cone of its own rows.</summary>
    public abstract FileConstraint ConstraintAt(int row, Cone cone);

    /// <summary>The variables at a point of the standard form, with the multipliers of a minimization.</summary>
    public abstract IEnumerable<FileValue> Variables(Point point);

    /// <summary>The rows likewise. Along a <paramref name="direction"/>, only their linear terms count.</summary>
    public abstract IEnumerable<FileValue> Rows(Point point, bool direction);
}
