namespace FastGfdm.IO.Shapes;

/// <summary>A kind of Gmsh element. Its corners are its first nodes at any order, and each side lists the corners around it.</summary>
internal sealed record ElementShape(int Dimension, int CornerCount, int[][] Sides)
{
    public const int MostCorners = 8;

    private static readonly (ElementShape Shape, (long Type, int NodeCount)[] Orders)[] Shapes =
    [
        (new(0, 1, []), [(15, 1)]),
        (new(1, 2, []), [(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)]),
        (new(2, 3, [[0, 1], [1, 2], [2, 0]]), [(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21)]),
        (new(2, 4, [[0, 1], [1, 2], [2, 3], [3, 0]]),
            [(3, 4), (10, 9), (16, 8), (36, 16), (37, 25), (38, 36), (39, 12), (40, 16), (41, 20)]),
        (new(3, 4, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]),
            [(4, 4), (11, 10), (29, 20), (30, 35), (31, 56), (32, 22), (33, 28), (137, 16)]),
        (new(3, 5, [[0, 1, 2, 3], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]),
            [(7, 5), (14, 14), (19, 13), (118, 30), (119, 55), (120, 91), (125, 21), (126, 29), (127, 37)]),
        (new(3, 6, [[0, 1, 2], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]]),
            [(6, 6), (13, 18), (18, 15), (90, 40), (91, 75), (106, 126), (111, 24), (112, 33), (113, 42)]),
        (new(3, 8, [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]),
            [(5, 8), (12, 27), (17, 20), (92, 64), (93, 125), (94, 216), (99, 32), (100, 44), (101, 56)]),
    ];

    private static readonly Dictionary<long, (ElementShape Shape, int NodeCount)> Types =
        Shapes.SelectMany(row => row.Orders.Select(order => (order.Type, (row.Shape, order.NodeCount)))).ToDictionary();

    /// <summary>Reads the number that Gmsh gives to a shape of some order.</summary>
    public static (ElementShape Shape, int NodeCount) ReadType(Scanner file)
    {
        long type = file.Integer("an element type");
        return Types.TryGetValue(type, out var found)
            ? found
            : throw file.Refusal($"element type {type} is not supported; save the mesh with standard elements of order 5 or less");
    }
}
