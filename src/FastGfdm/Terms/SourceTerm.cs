using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary><c>f</c>: what a unit of volume produces whatever <c>u</c> is.</summary>
internal sealed class SourceTerm(Coefficient coefficient) : IVolumeTerm
{
    public void Update(Inputs changed) => coefficient.Update(changed);

    public void AddSource(Chunk rows, Span<double> source) => coefficient.AddTo(rows, source);
}
