using System.Text;

namespace FastGfdm.IO.Tests;

/// <summary>Seeded slips of the hand and of the disk.</summary>
internal static class TextMutations
{
    private const string Characters = "()[]{}\"'.,;=#^*-+<\\\n\r\t \0eD019xy\u00E9\uFFFD";

    public static IEnumerable<string> Of(string sample, int count)
    {
        var random = new Random(1);
        for (int trial = 0; trial < count; trial++)
        {
            var text = new StringBuilder(sample);
            for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
            {
                int at = random.Next(text.Length), length = Math.Min(random.Next(1, 12), text.Length - at);
                _ = random.Next(8) switch
                {
                    0 => text.Remove(at, text.Length - at),
                    1 => text.Remove(at, length),
                    2 => text.Remove(at, 1),
                    3 => text.Insert(random.Next(text.Length), text.ToString(at, length)),
                    4 => text.Insert(at, text.ToString(at, 1), 300),
                    5 => text.Remove(at, 1).Insert(at, Characters[random.Next(Characters.Length)]),
                    _ => text.Insert(at, Characters[random.Next(Characters.Length)]),
                };
            }
            yield return text.ToString();
        }
    }
}
