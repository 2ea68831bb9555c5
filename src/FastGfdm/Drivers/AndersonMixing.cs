using FastGfdm.Compute;

namespace FastGfdm.Drivers;

/// <summary>
/// Anderson acceleration of <c>u += correction(u)</c> with a long memory. On a linear equation it takes the steps of GMRES with the
/// matrix as a left preconditioner, so it converges where the plain iteration diverges. It minimizes the correction, which has the
/// units of <c>u</c> in every material. Each correction comes from a true residual, so the errors of loose solves do not add up.
/// </summary>
internal sealed class AndersonMixing(GlobalVectors vectors)
{
    /// <summary>The steps that it remembers. Each takes two vectors, which are allocated when it is first reached.</summary>
    public const int Depth = 30;

    /// <summary>A fall of which less than this share is new holds only rounding.</summary>
    private const double LeastNewShare = 1e-8;

    /// <summary>The oldest first; those from <see cref="_count"/> on are spare.</summary>
    private readonly List<Past> _pasts = [];
    private readonly (double[], double[])[] _pairs = new (double[], double[])[Depth];
    private readonly (double, double[])[] _terms = new (double, double[])[Depth + 1];
    private readonly double[] _shares = new double[Depth];
    private double[] _lastCorrection = [], _lastStep = [];
    private int _count;
    private bool _hasLast;

    /// <summary>How many times larger than its correction an error may be, as far as the steps have shown.</summary>
    public double Amplification { get; private set; }

    /// <summary>Forgets all steps.</summary>
    public void Start()
    {
        Buffers.Reserve(ref _lastCorrection, vectors.Length);
        Buffers.Reserve(ref _lastStep, vectors.Length);
        Amplification = 1;
        _count = 0;
        _hasLast = false;
    }

    /// <summary>Replaces a correction, which must be zero at the ghosts, by the step to take.</summary>
    public void Accelerate(double[] correction)
    {
        if (_hasLast)
            Remember(correction);
        vectors.Combine(_lastCorrection, (1, correction));

        // To take a share of a past step again removes that share of its fall from the correction.
        FindShares(correction);
        if (_count == Depth)
        {
            StepToLeastCorrection(correction);
            return;
        }

        // What remains of the correction is taken as it is. That may overshoot, which the next step repairs.
        AddShares(correction, sign: 1, static past => past.Excess);
        vectors.Combine(_lastStep, (1, correction));
        _hasLast = true;
    }

    /// <summary>
    /// With a full memory it restarts from the best <c>u</c> that it knows, as GMRES does. To drop only the oldest step would leave
    /// overshoots that nothing repairs.
    /// </summary>
    private void StepToLeastCorrection(double[] step)
    {
        step.AsSpan(0, vectors.Length).Clear();
        AddShares(step, sign: 1, static past => past.Fall);
        AddShares(step, sign: 1, static past => past.Excess);
        _count = 0;
        _hasLast = false;
    }

    /// <summary>Keeps the last step, combined with the others so that the falls are orthonormal.</summary>
    private void Remember(double[] correction)
    {
        Past newest = TakeSpare();
        vectors.Combine(newest.Fall, (1, _lastCorrection), (-1, correction));
        vectors.Combine(newest.Excess, (1, _lastStep), (-1, newest.Fall));

        // Scaled first, so that no square overflows or vanishes.
        double largest = vectors.MaxNorm(newest.Fall);
        if (!double.IsNormal(largest))
            return;
        Scale(newest, 1 / largest);

        // Classical Gram-Schmidt needs one global sum for all shares, and is as accurate as the modified one if done twice.
        for (int round = 0; round < 2; round++)
        {
            FindShares(newest.Fall);
            AddShares(newest.Fall, sign: -1, static past => past.Fall);
            AddShares(newest.Excess, sign: -1, static past => past.Excess);
        }
        double norm = vectors.Norm(newest.Fall);
        if (!(norm > LeastNewShare))
            return;
        Scale(newest, 1 / norm);
        newest.ExcessNorm = vectors.Norm(newest.Excess);
        _count++;

        // The Frobenius norm bounds the excess of any combination of the falls. The largest single one may be far less.
        double frobenius = 0;
        for (int k = 0; k < _count; k++)
            frobenius = double.Hypot(frobenius, _pasts[k].ExcessNorm);
        Amplification = Math.Max(Amplification, 1 + frobenius);
    }

    private Past TakeSpare()
    {
        if (_count == _pasts.Count)
            _pasts.Add(new Past());
        Past spare = _pasts[_count];
        Buffers.Reserve(ref spare.Fall, vectors.Length);
        Buffers.Reserve(ref spare.Excess, vectors.Length);
        return spare;
    }

    private void FindShares(double[] vector)
    {
        for (int k = 0; k < _count; k++)
            _pairs[k] = (_pasts[k].Fall, vector);
        if (_count > 0)
            vectors.Dots(_shares, _pairs.AsSpan(0, _count));
    }

    private void AddShares(double[] target, double sign, Func<Past, double[]> vector)
    {
        _terms[0] = (1, target);
        for (int k = 0; k < _count; k++)
            _terms[k + 1] = (sign * _shares[k], vector(_pasts[k]));
        vectors.Combine(target, _terms.AsSpan(0, _count + 1));
    }

    private void Scale(Past past, double factor)
    {
        vectors.Combine(past.Fall, (factor, past.Fall));
        vectors.Combine(past.Excess, (factor, past.Excess));
    }

    /// <summary>By how much a step made the correction fall, and the step less that fall.</summary>
    private sealed class Past
    {
        public double[] Fall = [], Excess = [];
        public double ExcessNorm;
    }
}
