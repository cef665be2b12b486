using System.Runtime.InteropServices;
using Dikin.Formats;

namespace Dikin.Cli;

/// <summary>Everything that a command sees of the outside but files, so that tests can run one in their own process.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error, Func<Stream> OpenInput)
{
    private volatile CancellationTokenSource? running;

    /// <summary>Acts as Ctrl-C does.</summary>
    public CancellationToken Interrupt { get; init; }

    /// <summary>Null unless standard error is a terminal.</summary>
    public StatusLine? Status { get; init; }

    /// <summary>Text from a file, without the characters that would steer a terminal.</summary>
    public static string Printable(string text)
    {
        char[] characters = text.ToCharArray();
        for (int i = 0; i < characters.Length; i++)
        {
            characters[i] = characters[i] is < ' ' or (>= '\x7F' and < '\xA0') or >= '\uFFFE' ? ' ' : characters[i];
        }

        return new string(characters);
    }

    /// <summary>Says, on a terminal and if it takes long, what the command is doing; null for nothing.</summary>
    public void Doing(string? activity) => Status?.Show(activity is null || running is not { } solve ? activity
        : solve.IsCancellationRequested ? "stopping; Ctrl-C again ends the run without a result"
        : $"{activity}; Ctrl-C stops with the best so far");

    /// <summary>Reads a file, or standard input for "-". The reader gets the stream and the name to use in messages.</summary>
    public T Read<T>(string path, Func<Stream, string, T> read)
    {
        string file = RealPath.ToOpen(path);
        if (path != "-" && !File.Exists(file))
        {
            throw new IOException(Directory.Exists(file) ? $"{path}: this is a folder, not a file" : $"{path}: no such file");
        }

        // Someone may be typing the input.
        Doing(path == "-" ? null : $"reading {Path.GetFileName(path)}");
        using Stream stream = path == "-" ? OpenInput() : File.OpenRead(file);
        return read(stream, path == "-" ? "standard input" : path);
    }

    /// <summary>Reads a problem file and prints its warnings.</summary>
    public ProblemFile ReadProblem(string path, bool relax)
    {
        ProblemFile file = Read(path, (stream, name) => ProblemFile.Read(stream, name, new ReadOptions { Relax = relax }));
        Warn(file.Warnings);
        return file;
    }

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Error.WriteLine($"dikin: warning: {Printable(warning)}");
        }
    }

    /// <summary>Runs work that the first Ctrl-C cancels. A second one, or one at any other time, ends the process.</summary>
    public T Interruptible<T>(Func<CancellationToken, T> work)
    {
        using var source = CancellationTokenSource.CreateLinkedTokenSource(Interrupt);
        using var registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            signal.Cancel = !source.IsCancellationRequested;
            source.Cancel();
            Doing("stopping");
        });
        running = source;
        try
        {
            Doing("setting up");
            return work(source.Token);
        }
        finally
        {
            running = null;
            Doing("writing the result");
        }
    }
}
