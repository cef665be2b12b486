using System.IO.Compression;
using System.Text;

namespace Dikin.Formats;

/// <summary>Looks at the first bytes of a stream, which need not be seekable, and then plays it from the start.</summary>
internal sealed class InputStream : Stream
{
    private readonly Stream source;
    private readonly string fileName;
    private ReadOnlyMemory<byte> head;
    private bool padded;

    private InputStream(Stream source, string fileName)
    {
        var bytes = new byte[256];
        this.source = source;
        this.fileName = fileName;
        head = bytes.AsMemory(0, source.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
    }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    private ReadOnlySpan<byte> Head => head.Span;

    private bool IsGzip { get; set; }

    /// <summary>Undoes gzip, UTF-16, UTF-32 and the byte-order mark. Disposing the result leaves the source open.</summary>
    public static Stream Unwrap(Stream source, string fileName)
    {
        var input = new InputStream(source, fileName);
        if (input.Head is [0x1F, 0x8B, ..])
        {
            input.IsGzip = true;
            input = new InputStream(new GZipStream(input, CompressionMode.Decompress), fileName);
        }

        if (ArchiveKind(input.Head) is string kind)
        {
            throw new InputFileException(fileName, 0, $"it holds {kind} data; unpack it first, or use one layer of gzip");
        }

        (Encoding? encoding, int mark) = DetectEncoding(input.Head);
        input.Skip(mark);
        return encoding is null ? input : Encoding.CreateTranscodingStream(input, encoding, Encoding.UTF8);
    }

    public override int Read(Span<byte> buffer)
    {
        if (!head.IsEmpty || buffer.IsEmpty)
        {
            int count = Math.Min(head.Length, buffer.Length);
            head.Span[..count].CopyTo(buffer);
            Skip(count);
            return count;
        }

        int read = source.Read(buffer);
        if (read > 0 || !IsGzip)
        {
            return read;
        }

        // GZipStream takes an early end for a proper one. After a whole archive it stops at a padding byte, so a call for more
        // shows that the archive is incomplete.
        if (padded)
        {
            throw new InputFileException(fileName, 0, "the gzip data is cut short");
        }

        (buffer[0], padded) = (0, true);
        return 1;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing && source is GZipStream { BaseStream: InputStream })
        {
            source.Dispose();
        }

        base.Dispose(disposing);
    }

    private void Skip(int count) => head = head[count..];

    private static string? ArchiveKind(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, ..] => "twice-compressed",
        [0x50, 0x4B, 3, 4, ..] => "zip",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] => "bzip2",
        [0xFD, 0x37, 0x7A, 0x58, ..] => "xz",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd",
        _ => null,
    };

    /// <summary>The encoding, null for one that extends ASCII, and the length of its byte-order mark.</summary>
    private static (Encoding?, int) DetectEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (null, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),

        // Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
        [not 0, 0, ..] => (Encoding.Unicode, 0),
        [0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
        _ => (null, 0),
    };
}
