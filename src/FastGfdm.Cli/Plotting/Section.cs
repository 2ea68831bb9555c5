namespace FastGfdm.Cli.Plotting;

/// <summary>The plane on which the coordinate along <c>Axis</c> is <c>Position</c>. A 2D cloud lies in the section z = 0.</summary>
internal readonly record struct Section(int Axis, double Position)
{
    private const int MostLayers = 15;

    /// <summary>The axis that runs from left to right in the picture.</summary>
    public int Across => Axis == 0 ? 1 : 0;

    public int Up => Axis == 2 ? 1 : 2;

    /// <summary>The section that shows most: wide, with much variation of u, through interfaces, and near the middle.</summary>
    public static Section Choose(Solution solution, ColourScale scale) => solution.Cloud.Dimension == 2
        ? new Section(2, 0)
        : Enumerable.Range(0, 3).SelectMany(axis => Candidates(solution, scale, axis)).MaxBy(candidate => candidate.Score).Section;

    public double Height(Point point) => point[Axis] - Position;

    public bool IsBelow(Point point) => Height(point) < 0;

    /// <summary>The part of the way between two points at which it meets the section.</summary>
    public double Crossing(Point from, Point to) => Height(from) / (Height(from) - Height(to));

    private static IEnumerable<(Section Section, double Score)> Candidates(Solution solution, ColourScale scale, int axis)
    {
        PointCloud cloud = solution.Cloud;
        double start = cloud.Bounds.Min[axis], extent = cloud.Bounds.Size[axis];
        var layers = new Layer[(int)Math.Min(MostLayers, extent / cloud.InteractionRadius(0)) | 1];
        double thickness = extent / layers.Length;
        for (int i = 0; i < cloud.Count; i++)
        {
            double volume = Math.Pow(cloud.InteractionRadius(i) / cloud.Bounds.Size.Length, 3) * (cloud.IsBoundary(i) ? 0.5 : 1);
            int layer = Math.Min((int)((cloud[i][axis] - start) / thickness), layers.Length - 1);
            layers[layer].Add(volume, scale.Level(solution.U[i]), solution.Diffusivity[i]);
        }

        for (int k = 0; k < layers.Length; k++)
        {
            // Of equal sections, the one across the last axis wins, which shows x and y.
            double offCentre = Math.Abs((k + 0.5) / layers.Length - 0.5), preference = (1 - offCentre) * (1 + 0.05 * axis);
            yield return (new Section(axis, start + (k + 0.5) * thickness), preference * layers[k].Interest(thickness));
        }
    }

    private struct Layer
    {
        private double _volume, _sum, _sumOfSquares, _leastDiffusivity, _mostDiffusivity;

        public void Add(double volume, double level, double diffusivity)
        {
            _leastDiffusivity = _volume == 0 ? diffusivity : Math.Min(_leastDiffusivity, diffusivity);
            _mostDiffusivity = Math.Max(_mostDiffusivity, diffusivity);
            (_volume, _sum, _sumOfSquares) = (_volume + volume, _sum + volume * level, _sumOfSquares + volume * level * level);
        }

        public readonly double Interest(double thickness)
        {
            if (_volume == 0)
                return 0;
            double mean = _sum / _volume, spread = Math.Sqrt(Math.Max(0, _sumOfSquares / _volume - mean * mean));
            return Math.Sqrt(_volume / thickness) * (spread + 0.02) * (_mostDiffusivity > 2 * _leastDiffusivity ? 2 : 1);
        }
    }
}
