using System.IO.Compression;

namespace Dikin.Cli;

/// <summary>A file that a command will write. It is checked before the work starts, and replaced whole or not at all.</summary>
internal sealed class OutputFile
{
    private readonly string path, target;

    /// <summary>Refuses a path that cannot be written, or that is one of the command's inputs.</summary>
    public OutputFile(string path, params ReadOnlySpan<string> inputs)
    {
        this.path = path;

        // A link stays, and the file that it leads to is replaced.
        target = path is "" or "-" || Path.EndsInDirectorySeparator(path)
            ? throw new IOException($"'{path}' is not a name for an output file")
            : RealPath.Of(path);
        if (Directory.Exists(target) || !Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw new IOException(
                $"{path}: {(Directory.Exists(target) ? "this is a folder, not a file" : "its folder does not exist")}");
        }

        foreach (string input in inputs)
        {
            if (File.Exists(RealPath.ToOpen(input)) && IsTarget(RealPath.Of(input)))
            {
                throw new IOException($"{path}: the output would replace the input");
            }
        }

        if (!IsDevice)
        {
            CreateDraft(FileOptions.DeleteOnClose).Dispose();
        }
    }

    /// <summary>The end of the name in lower case, without the dot and without a last .gz.</summary>
    public string Extension
    {
        get
        {
            string name = path.ToLowerInvariant();
            return Path.GetExtension(name.EndsWith(".gz", StringComparison.Ordinal) ? name[..^3] : name).TrimStart('.');
        }
    }

    /// <summary>Whether the path is one like /dev/null or /dev/stdout, which must be written to and never replaced.</summary>
    public bool IsDevice =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" || Path.GetDirectoryName(target) == "/dev";

    /// <summary>Whether one of the two would replace the other.</summary>
    public bool Clashes(OutputFile? other) => other is not null && !IsDevice && IsTarget(other.target);

    /// <summary>Writes the content, gzipped if the name ends in .gz.</summary>
    public void Write(Action<Stream> write)
    {
        using (FileStream? present = OpenPresent())
        {
            if (present is not null && (IsDevice || !present.CanSeek))
            {
                // Standard output may be a file that already holds the log.
                if (present.CanSeek)
                {
                    present.Seek(0, SeekOrigin.End);
                }

                Fill(present, write);
                return;
            }
        }

        FileStream draft = CreateDraft(FileOptions.None);
        try
        {
            using (draft)
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(draft.SafeFileHandle, File.GetUnixFileMode(target));
                }

                Fill(draft, write);
                draft.Flush(flushToDisk: true);
            }

            File.Move(draft.Name, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft.Name);
        }
    }

    /// <summary>
    /// What the path leads to now; null if nothing is there, as behind a link to a file that is still to be made.
    /// </summary>
    private FileStream? OpenPresent()
    {
        try
        {
            return File.Open(RealPath.ToOpen(path), FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private bool IsTarget(string full) =>
        full.Equals(target, OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private void Fill(Stream stream, Action<Stream> write)
    {
        using GZipStream? zipped = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
            ? new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true)
            : null;
        write(zipped ?? stream);
    }

    /// <summary>A new file beside the target, because a rename is atomic only within one volume.</summary>
    private FileStream CreateDraft(FileOptions options)
    {
        string name = Path.Join(Path.GetDirectoryName(target), $".dikin-{Path.GetRandomFileName()}");
        try
        {
            return new FileStream(name, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 1 << 16, options);
        }
        catch (UnauthorizedAccessException fault)
        {
            throw new IOException($"{path}: no permission to write in its folder", fault);
        }
    }
}
