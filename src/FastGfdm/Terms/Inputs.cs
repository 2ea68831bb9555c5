namespace FastGfdm.Terms;

/// <summary>What may change between two solves. A term names those on which its part of the matrix depends.</summary>
[Flags]
internal enum Inputs
{
    None = 0,
    Points = 1,
    Diffusivity = 2,
    Reaction = 4,
    Source = 8,

    /// <summary>The kinds and places of the boundary conditions. Their values are read anew for every solve.</summary>
    Boundaries = 16,

    /// <summary>The rates of volume terms alone, as after a new step size. Only the matrix's leaks are written anew.</summary>
    Rates = 32,

    /// <summary>The <c>u</c> of the <see cref="Moment"/>.</summary>
    State = 64,

    /// <summary>Its time.</summary>
    Time = 128,

    All = ~0,
}
