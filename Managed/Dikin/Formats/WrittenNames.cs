namespace Dikin.Formats;

/// <summary>Makes names fit a format.</summary>
internal static class WrittenNames
{
    /// <summary>The mended names, all different. Those that needed no mending are the first to keep theirs.</summary>
    public static string[] Of(IEnumerable<string> given, Func<string, string> mend)
    {
        string[] names = [.. given], mended = Array.ConvertAll(names, name => mend(name));
        HashSet<string> taken = [];
        Dictionary<string, int> copies = [];
        foreach (int k in Enumerable.Range(0, names.Length).OrderBy(k => mended[k] != names[k]).ToArray())
        {
            names[k] = mended[k];
            while (!taken.Add(names[k]))
            {
                copies[mended[k]] = copies.GetValueOrDefault(mended[k], 1) + 1;
                names[k] = $"{mended[k]}_{copies[mended[k]]}";
            }
        }

        return names;
    }
}
