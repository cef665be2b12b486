using System.Reflection;

namespace Dikin.Tests.Architecture;

/// <summary>The floors of the library. A folder uses only those below it, and a sub-folder counts as its top folder.</summary>
internal static class Floors
{
    private static readonly string[][] FromTheGround =
    [
        ["Dense", "Sparse"],
        ["Sampling"],
        ["Cones"],
        ["Problems"],
        ["Presolve", "Kkt"],
        ["ActiveSet"],
        ["PathFollowing", "Saddle", "Subgradient", "Complementarity"],
        ["Formats", "Batch", "Explaining"],
        ["Modeling"],
        ["Applications"],
    ];

    /// <summary>The folder's floor, or -1 if it has none.</summary>
    public static int Of(string folder) => Array.FindIndex(FromTheGround, floor => floor.Contains(folder));

    public static bool MayUse(string user, string used) =>
        user == used
        || (user, used) is ("Sparse", "Dense") or ("Dense", "Native")
        || (Of(used) >= 0 && Of(used) < Of(user));

    /// <summary>The top folder of a namespace under the root: empty for the root itself, null for one outside it.</summary>
    public static string? FolderOf(string? name, string root) =>
        name == root ? ""
        : name?.StartsWith(root + ".", StringComparison.Ordinal) == true ? name[(root.Length + 1)..].Split('.')[0]
        : null;

    /// <summary>Each forbidden use among the types under the root namespace, as "user uses used".</summary>
    public static IEnumerable<string> Violations(Assembly assembly, string root) =>
        (from type in assembly.GetTypes()
         let user = FolderOf(type.Namespace, root)
         where user is not null
         from other in TypeUses.Of(type)
         let used = FolderOf(other.Namespace, root)
         where used is not null && !MayUse(user, used)
         select $"{Outermost(type).Name} uses {other.Name}").Distinct();

    private static Type Outermost(Type type) => type.DeclaringType is { } outer ? Outermost(outer) : type;
}
