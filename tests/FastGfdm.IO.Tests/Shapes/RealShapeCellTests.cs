using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.IO.Tests.Shapes;

public class RealShapeCellTests
{
    [Theory]
    [InlineData("annulus.msh")]
    [InlineData("oriented_squares.msh")]
    [InlineData("mixedtriquad.msh")]
    [InlineData("quadratic_tri.msh")]
    [InlineData("cuubat.msh")]
    [InlineData("plate_holes.STL")]
    [InlineData("angle_block.STL")]
    [InlineData("multibody.stl")]
    public void Cells_add_up_to_a_real_shape_on_coarse_and_fine_clouds(string name)
    {
        Domain domain = DomainFile.Read(ShapeFiles.Real(name));
        var workers = new Workers(1);
        var cloud = new SortedCloud(workers);
        var cells = new VoronoiCells(cloud, workers);
        foreach (int points in new[] { 30, 2000 })
        {
            cloud.Load(PointCloud.Generate(domain, 2.4 * Math.Pow(domain.Measure / points, 1.0 / domain.Dimension), threads: 1));
            cells.Reset();
            cells.EnsureAll();
            Assert.Equal(1, cells.Volumes.Take(cloud.Count).Sum() / domain.Measure, 1e-10);
        }
    }
}
