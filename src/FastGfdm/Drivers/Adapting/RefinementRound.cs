namespace FastGfdm;

/// <summary>One cloud on the way to an accuracy.</summary>
/// <param name="Points">Its count of points.</param>
/// <param name="Error">The <see cref="DiscretizationError.Largest"/> of the solution on it.</param>
public readonly record struct RefinementRound(int Points, double Error);
