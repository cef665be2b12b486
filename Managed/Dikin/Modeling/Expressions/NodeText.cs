using System.Globalization;
using System.Text;

namespace Dikin.Modeling;

/// <summary>Writes an expression for a message or a debugger, leaving out what is too deep or too long.</summary>
internal static class NodeText
{
    private const int Deepest = 8, Longest = 100, MostListed = 3;

    public static string Of(Node node)
    {
        var text = new StringBuilder();
        Write(text, node, Deepest);
        return text.ToString();
    }

    public static string Of(Node[] nodes)
    {
        var text = new StringBuilder("[");
        WriteList(text, nodes, Deepest);
        return text.Append(']').ToString();
    }

    public static string Of(double number) => number.ToString("G6", CultureInfo.InvariantCulture);

    /// <summary>A side of a constraint: the name of a whole variable, a scalar that was repeated, or the entries.</summary>
    public static string Brief(AffineVector vector) => Summary(vector.Nodes) ?? Of(vector.Nodes);

    /// <summary>A side of a constraint, with its rows in brackets if the entries have to be listed.</summary>
    public static string Brief(AffineMatrix matrix)
    {
        if (Summary(matrix.Nodes) is string summary)
        {
            return summary;
        }

        var text = new StringBuilder("[");
        for (int i = 0; i < matrix.Rows && HasRoom(text.Append(i > 0 ? ", " : "")); i++)
        {
            WriteList(text.Append('['), matrix.Row(i).Nodes, Deepest);
            text.Append(']');
        }

        return text.Append(']').ToString();
    }

    private static string? Summary(Node[] nodes) =>
        NameOfWhole(nodes) ?? (nodes.Length > 0 && nodes.All(node => Node.AreSame(node, nodes[0])) ? Of(nodes[0]) : null);

    private static string? NameOfWhole(Node[] nodes) =>
        nodes is [.., Symbol { Declaration: var whole }] && whole.Nodes == nodes ? whole.Name : null;

    private static void Write(StringBuilder text, Node node, int depth, bool isFactor = false)
    {
        switch (node)
        {
            case Constant constant:
                text.Append(Of(constant.Value));
                break;
            case Symbol symbol:
                text.Append(symbol.Name);
                break;
            case Atom atom when depth > 0:
                WriteAtom(text, atom, depth - 1);
                break;
            case CholeskyFactor.Entry:
                text.Append("the matrix of a QuadForm");
                break;
            case Product product when depth > 0:
                Write(text, product.Factor, depth - 1, isFactor: true);
                Write(text.Append(" * "), product.Other, depth - 1, isFactor: true);
                break;
            case WeightedSum sum when depth > 0:
                WriteSum(text.Append(isFactor ? "(" : ""), sum, depth - 1);
                text.Append(isFactor ? ")" : "");
                break;
            default:
                text.Append('…');
                break;
        }
    }

    private static void WriteAtom(StringBuilder text, Atom atom, int depth)
    {
        text.Append(atom.Name).Append('(');
        if (atom.MainArguments.Length > MostListed && NameOfWhole(atom.MainArguments) is string name)
        {
            text.Append(name);
        }
        else
        {
            WriteList(text, atom.MainArguments, depth);
        }

        text.Append(atom.Setting switch
        {
            double number => $", {Of(number)})",
            AffineMatrix matrix => $", {Brief(matrix)})",
            _ => ")",
        });
    }

    private static void WriteList(StringBuilder text, Node[] nodes, int depth)
    {
        for (int k = 0; k < nodes.Length && HasRoom(text.Append(k > 0 ? ", " : "")); k++)
        {
            Write(text, nodes[k], depth);
        }
    }

    private static void WriteSum(StringBuilder text, WeightedSum sum, int depth)
    {
        for (int k = 0; k < sum.Count; k++)
        {
            double weight = sum.Weight(k), size = Math.Abs(weight);
            if (!HasRoom(text.Append(weight < 0 ? (k > 0 ? " - " : "-") : (k > 0 ? " + " : ""))))
            {
                return;
            }

            text.Append(size == 1 ? "" : Of(size) + " * ");
            Write(text, sum.Operand(k), depth, isFactor: weight != 1);
        }
    }

    private static bool HasRoom(StringBuilder text)
    {
        bool hasRoom = text.Length < Longest;
        text.Append(hasRoom ? "" : "…");
        return hasRoom;
    }
}
