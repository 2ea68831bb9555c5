namespace FastGfdm.Examples;

/// <summary>A checkerboard, whose flow is the geometric mean of its two values, and whose error arises at its centre.</summary>
internal static class ToAccuracy
{
    public static void Run(Checks checks)
    {
        #region to-accuracy
        var problem = new DiffusionProblem(Domain.Box([-1, -1], [1, 1]))
        {
            Diffusivity = p => p.X * p.Y > 0 ? 9 : 1,
            Boundaries = [Boundary.Dirichlet(1).On("left").Named("hot"), Boundary.Dirichlet(0).On("right")],
        };

        // On given points: how far off is the flow, and what h should each point have?
        Solution rough = problem.SolveWithError(problem.CreateCloud(h: 0.1));
        double margin = rough.Error!.Flows["hot"];
        double[] radii = rough.Error.RadiiFor(accuracy: 0.005);

        // Or let the library find the points.
        Solution fine = problem.SolveToAccuracy(cloudOptions: new CloudOptions { Accuracy = 0.005 });
        #endregion

        checks.Near("the flow at a fixed h", rough.Flows["hot"], 3, margin);
        int middle = Enumerable.Range(0, radii.Length).MinBy(i => rough.Cloud[i].Length);
        checks.Between("the h that the centre should have", radii[middle], 0, 0.05);
        checks.Near("the flow to an accuracy of 0.5%", fine.Flows["hot"], 3, 0.015);
    }
}
