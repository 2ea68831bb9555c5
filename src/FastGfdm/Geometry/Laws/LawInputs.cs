namespace FastGfdm.Geometry.Laws;

/// <summary>What a law reads.</summary>
[Flags]
internal enum LawInputs
{
    None = 0,
    Place = 1,
    U = 2,

    /// <summary>It is given the time, and may serve a steady problem all the same.</summary>
    MaybeTime = 4,

    /// <summary>It has no meaning without a time.</summary>
    NeedsTime = 8,

    Time = MaybeTime | NeedsTime,
}
