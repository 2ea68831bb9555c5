using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>Fills a box with points.</summary>
internal static class CloudGenerator
{
    public static GeneratedPoints Generate(Domain domain, Spacing h, CloudKind kind, int seed, Workers workers)
    {
        if (!domain.IsBox)
            throw new InvalidInputException("Clouds can be generated only in boxes.");
        Point size = domain.Bounds.Size, cells = size / ((domain.Dimension == 2 ? 0.404 : 0.44) * h.At(domain.Bounds.Centre));
        int nx = (int)Math.Ceiling(cells.X), ny = (int)Math.Ceiling(cells.Y), nz = (int)Math.Ceiling(cells.Z);
        var random = new Random(seed);
        List<Point> boundary = [], interior = [];
        for (int k = 0; k <= nz; k++)
        for (int j = 0; j <= ny; j++)
        for (int i = 0; i <= nx; i++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            bool outer = i % nx == 0 || j % ny == 0 || (nz > 0 && k % nz == 0);
            double Shift() => outer || kind == CloudKind.Uniform ? 0 : 0.2 * (random.NextDouble() - 0.5);
            var offset = new Point((i + Shift()) / nx * size.X, (j + Shift()) / ny * size.Y, (k + Shift()) / Math.Max(nz, 1) * size.Z);
            (outer ? boundary : interior).Add(domain.Bounds.Min + offset);
        }
        Point[] all = [.. boundary, .. interior];
        return new([.. all.Select(p => p.X)], [.. all.Select(p => p.Y)], nz == 0 ? [] : [.. all.Select(p => p.Z)], all.Length, boundary.Count);
    }
}
