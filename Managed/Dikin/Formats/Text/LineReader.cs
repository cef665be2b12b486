using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Dikin.Formats;

/// <summary>
/// The one way in for every reader: turns a file, however it was saved, into numbered lines without allocating for each, holds it
/// to the limits, and gives errors and warnings their place.
/// </summary>
internal sealed class LineReader : IDisposable
{
    private const int MostWarnings = 20;
    private const byte DosEndOfFile = 0x1A;

    private readonly Stream source;
    private readonly List<string> warnings = [];
    private Stream? text;
    private Encoding? legacy;
    private byte[] bytes = new byte[1 << 16];
    private char[] chars = new char[256];
    private int start, end, length;
    private long total;
    private bool exhausted, afterReturn, repeat;

    /// <summary>Reads from a stream, which stays open.</summary>
    public LineReader(Stream stream, string fileName, ReadOptions? options = null)
    {
        source = stream;
        FileName = fileName;
        Options = options ?? new ReadOptions();
    }

    public string FileName { get; }

    public ReadOptions Options { get; }

    /// <summary>The number of the current line, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>The current line without its ending; valid until the next one is read.</summary>
    public ReadOnlySpan<char> Line => chars.AsSpan(0, length);

    /// <summary>Whether the last line that was read has a line ending, which a file that is cut short seldom has.</summary>
    public bool LineIsEnded { get; private set; }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Text from the file, made short and printable for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 40;
        var quoted = new StringBuilder("'");
        foreach (char c in text[..Math.Min(text.Length, Longest)])
        {
            quoted.Append(char.IsControl(c) ? '?' : c);
        }

        return quoted.Append(text.Length > Longest ? "...'" : "'").ToString();
    }

    /// <summary>Moves to the next line, which may end in LF, CRLF, CR or the end of the file.</summary>
    public bool Next()
    {
        if (repeat)
        {
            repeat = false;
            return true;
        }

        if (afterReturn && (start < end || Fill()) && bytes[start] == '\n')
        {
            start++;
        }

        int searched = 0, found;
        while ((found = bytes.AsSpan(start + searched, end - start - searched).IndexOfAny((byte)'\n', (byte)'\r')) < 0)
        {
            searched = end - start;
            if (searched > Options.MaxLineLength || !Fill())
            {
                break;
            }
        }

        if (start == end)
        {
            length = 0;
            return false;
        }

        Number++;
        int count = searched + Math.Max(found, 0);
        if (count > Options.MaxLineLength)
        {
            throw Error($"the line is longer than the limit of {Options.MaxLineLength} bytes");
        }

        ReadOnlySpan<byte> line = bytes.AsSpan(start, count);
        Decode(found < 0 ? line.TrimEnd(DosEndOfFile) : line);
        LineIsEnded = found >= 0;
        afterReturn = found >= 0 && bytes[start + count] == '\r';
        start += found < 0 ? count : count + 1;
        return true;
    }

    /// <summary>Moves to the next line that is not blank and does not start with one of the comment marks.</summary>
    public bool NextContent(string commentMarks)
    {
        while (Next())
        {
            ReadOnlySpan<char> content = Line.TrimStart();
            if (!content.IsEmpty && !commentMarks.Contains(content[0]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Makes the current line the next one too.</summary>
    public void Unread() => repeat = true;

    /// <summary>Passes over the rest of the file, so that gzip gets to its checksum.</summary>
    public void SkipRest()
    {
        do
        {
            start = end;
        }
        while (Fill());
    }

    public InputFileException Error(string cause) => Error(Number, cause);

    public InputFileException Error(long line, string cause) => new(FileName, line, cause);

    public InputFileException CutShort(string missing) => Error($"the file is cut short: it ends before {missing}");

    public void Warn(string message) => Warn(Number, message);

    public void Warn(long line, string message)
    {
        if (warnings.Count <= MostWarnings)
        {
            warnings.Add(warnings.Count < MostWarnings
                ? InputFileException.Locate(FileName, line, message)
                : InputFileException.Locate(FileName, 0, "further warnings are left out"));
        }
    }

    /// <summary>
    /// Refuses a declared size that is past the limit or the memory at hand. Call it before allocating that much.
    /// </summary>
    public int CheckSize(long size, string what, int bytesEach = 48)
    {
        const long AlwaysFits = 1 << 24;
        if (size > Options.MaxDimension)
        {
            throw Error($"{size} {what} are more than the limit of {Options.MaxDimension}");
        }

        long needed = size * bytesEach;
        if (needed > AlwaysFits && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is long available && needed > available)
        {
            throw Error($"{size} {what} need about {needed >> 20} MiB, but this process may use only {available >> 20} MiB");
        }

        return (int)size;
    }

    /// <summary>Refuses integer variables, unless the options ask for the relaxation.</summary>
    public void RequireRelaxation()
    {
        if (!Options.Relax)
        {
            throw Error("the problem has integer variables; --relax (ReadOptions.Relax) solves its continuous relaxation");
        }
    }

    public void Dispose() => text?.Dispose();

    private void Decode(ReadOnlySpan<byte> line)
    {
        if (chars.Length < line.Length)
        {
            chars = new char[Math.Max(line.Length, 2 * chars.Length)];
        }

        if (legacy is null
            && Utf8.ToUtf16(line, chars, out _, out length, replaceInvalidSequences: false) == OperationStatus.Done)
        {
            return;
        }

        if (legacy is null)
        {
            // Each byte gets a character of its own, so a wrong guess changes how names look but never which are equal.
            legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
            Warn("the text is not UTF-8, so it is read as Windows-1252; save it as UTF-8 if names look wrong");
        }

        length = legacy.GetChars(line, chars);
    }

    /// <summary>Reads more bytes after those not yet used; false at the end of the file.</summary>
    private bool Fill()
    {
        if (exhausted)
        {
            return false;
        }

        if (end == bytes.Length)
        {
            byte[] target = start == 0 ? new byte[Math.Min(2L * end, Options.MaxLineLength + 2L)] : bytes;
            bytes.AsSpan(start, end - start).CopyTo(target);
            bytes = target;
            end = end - start;
            start = 0;
        }

        int read;
        try
        {
            text ??= InputStream.Unwrap(source, FileName);
            read = text.Read(bytes, end, bytes.Length - end);
        }
        catch (InvalidDataException fault)
        {
            throw new InputFileException(FileName, Number, "the gzip data is damaged or cut short", fault);
        }

        end += read;
        total += read;
        exhausted = read == 0;
        return total <= Options.MaxBytes
            ? !exhausted
            : throw Error($"the text is longer than the limit of {Options.MaxBytes} bytes");
    }
}
