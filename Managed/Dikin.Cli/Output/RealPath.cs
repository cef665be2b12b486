namespace Dikin.Cli;

/// <summary>Follows a path as the system does, through every link in it. .NET's own methods follow only the last.</summary>
internal static class RealPath
{
    private const int MostLinks = 64;

    /// <summary>The full path without any link. The file need not exist.</summary>
    public static string Of(string path)
    {
        // Windows drops ".." together with the name before it. Other systems follow that name first.
        string full = OperatingSystem.IsWindows() ? Path.GetFullPath(path) : Path.Combine(Environment.CurrentDirectory, path);
        int links = 0;
        return Follow("", full);

        string Follow(string start, string route)
        {
            string root = Path.GetPathRoot(route)!, at = root.Length > 0 ? root : start;
            foreach (string name in route[root.Length..].Split([Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar]))
            {
                string next = name is "" or "." ? at : name == ".." ? Path.GetDirectoryName(at) ?? at : Path.Join(at, name);
                at = next == at || new FileInfo(next).LinkTarget is not string target ? next
                    : ++links <= MostLinks ? Follow(at, target)
                    : throw new IOException($"{path}: its links form a loop");
            }

            return at;
        }
    }

    /// <summary>
    /// A path that .NET opens as the system would. Its last name stays, since a link such as /dev/stdin leads to no file.
    /// </summary>
    public static string ToOpen(string path) =>
        Path.GetDirectoryName(path) is string folder && folder.Contains("..", StringComparison.Ordinal)
            ? Path.Join(Of(folder), Path.GetFileName(path))
            : path;
}
