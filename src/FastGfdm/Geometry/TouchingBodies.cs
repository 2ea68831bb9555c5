namespace FastGfdm;

/// <summary>What becomes of separate bodies that touch over an area or, in two dimensions, along a line.</summary>
public enum TouchingBodies
{
    /// <summary>They are one body, and conduct. The contact is no part of the boundary.</summary>
    Join,

    /// <summary>They do not conduct. Each keeps its own boundary on the contact.</summary>
    Apart,
}
