namespace Dikin.Formats;

/// <summary>A file that cannot be read as what it should hold. The message names the file, the line and the cause.</summary>
public sealed class InputFileException : FormatException
{
    /// <summary>Describes a fault on one line, counted from 1, or with line 0 in the file as a whole.</summary>
    internal InputFileException(string fileName, long line, string cause, Exception? innerException = null)
        : base(Locate(fileName, line, cause), innerException)
    {
        FileName = fileName;
        Line = line;
        Cause = cause;
    }

    /// <summary>The name under which the file was read.</summary>
    public string FileName { get; }

    /// <summary>The line at fault, counted from 1; 0 if the fault is in the file as a whole.</summary>
    public long Line { get; }

    /// <summary>What is wrong, without the place.</summary>
    public string Cause { get; }

    internal static string Locate(string fileName, long line, string text) =>
        line > 0 ? $"{fileName}, line {line}: {text}" : $"{fileName}: {text}";
}
