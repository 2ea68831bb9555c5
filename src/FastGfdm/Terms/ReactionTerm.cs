using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary><c>c u</c>: what a unit of volume consumes.</summary>
internal sealed class ReactionTerm(Coefficient coefficient) : IVolumeTerm
{
    public Inputs MatrixDependsOn => Inputs.Reaction;

    public void Update(Inputs changed) => coefficient.Update(changed);

    public void AddRate(Chunk rows, Span<double> rate) => coefficient.AddTo(rows, rate);
}
