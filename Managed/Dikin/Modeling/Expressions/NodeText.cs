using System.Globalization;
using System.Text;

namespace Dikin.Modeling;

/// <summary>Writes an expression for a message or a debugger, leaving out what is too deep or too long.</summary>
internal static class NodeText
{
    private const int Deepest = 8, Longest = 100;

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

    private static void Write(StringBuilder text, Node node, int depth, bool isFactor = false)
    {
        switch (node)
        {
            case Constant constant:
                text.Append(CultureInfo.InvariantCulture, $"{constant.Value:G6}");
                break;
            case Symbol symbol:
                text.Append(symbol.Name);
                break;
            case Atom atom when depth > 0:
                WriteList(text.Append(atom.Name).Append('('), atom.Arguments, depth - 1);
                text.Append(')');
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

            text.Append(size == 1 ? "" : size.ToString("G6", CultureInfo.InvariantCulture) + " * ");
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
