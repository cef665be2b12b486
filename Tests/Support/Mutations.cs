namespace Dikin.Tests.Support;

/// <summary>Damages a text file in a few random places.</summary>
internal static class Mutations
{
    public static byte[] Of(byte[] original, Random random)
    {
        ReadOnlySpan<byte> marks = "0123456789,;.\"-/e#* \t\n\n\0"u8;
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count), length = Math.Min(random.Next(1, 12), bytes.Count - at);
            switch (random.Next(5))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(random.Next(bytes.Count), bytes[at..(at + length)]);
                    break;
                default:
                    bytes.Insert(at, marks[random.Next(marks.Length)]);
                    break;
            }
        }

        return [.. bytes];
    }
}
