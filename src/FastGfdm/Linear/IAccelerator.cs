namespace FastGfdm.Linear;

/// <summary>The step <c>u += Length · Direction</c>, where <c>Image = A · Direction</c>.</summary>
internal readonly record struct Step(double Length, double[] Direction, double[] Image);

/// <summary>A flexible Krylov method: it makes a step from the preconditioner's correction and from the steps before.</summary>
internal interface IAccelerator
{
    /// <summary>Forgets the steps so far, and sizes the buffers.</summary>
    void Restart();

    /// <summary>The caller must take the step. It may lie in the array of the correction, which is then overwritten.</summary>
    Step Next(double[] residual, double[] correction);
}
