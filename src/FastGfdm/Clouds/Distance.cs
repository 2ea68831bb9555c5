namespace FastGfdm;

/// <summary>The relative distance that defines a neighbourhood: all points at a distance of at most 1.</summary>
public enum Distance
{
    /// <summary><c>2‖x_j − x_i‖ / (h_i + h_j)</c>. Neighbourhoods are symmetric.</summary>
    D2,

    /// <summary><c>‖x_j − x_i‖ / h_i</c>. Neighbourhoods are balls.</summary>
    D1,
}
