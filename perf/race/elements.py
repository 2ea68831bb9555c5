"""The other side of the race: Gmsh and DOLFINx 0.11 on a curved, fitted mesh.

    elements.py CASE ORDER SIZE SOLVER [JUMP [LEVEL]]

Prints one line of JSON. Its CPU seconds run from the geometry to u, without compiling forms or measuring the result.
"""
import json
import sys
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from time import process_time
from typing import Any

import basix.ufl
import gmsh
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from dolfinx.io import gmsh as gmshio
from mpi4py import MPI
from petsc4py import PETSc

HERE = Path(__file__).parent
BORE_HEIGHT, BORE_RADIUS = 0.05, 0.017
COMPILER = {"cffi_extra_compile_args": ["-O3", "-march=native", "-g0"]}
BOOMER = {"coarsen_type": "HMIS", "interp_type": "ext+i", "P_max": 4, "strong_threshold": 0.25, "no_CF": True,
          "relax_type_down": "SOR/Jacobi", "relax_type_up": "backward-SOR/Jacobi"}
SOLVERS: dict[str, dict[str, Any]] = {
    "direct": {"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": "cholmod"},
    "multigrid": {"ksp_type": "cg", "ksp_rtol": 1e-6, "pc_type": "hypre"} | {f"pc_hypre_boomeramg_{k}": v for k, v in BOOMER.items()},
}
Where = Callable[[Any], Any]


@dataclass
class Model:
    """What holds on the shape that Gmsh has at present."""

    dimension: int
    size: str
    diffusivity: dict[int, float]
    held: Where | None = None
    value: Callable[..., Any] = lambda x: 0 * x[0]
    is_exact: bool = False
    # Each is a place, a film coefficient, and the inflow at u = 0. A later one overrides an earlier one.
    walls: list[tuple[Where, float, float]] = field(default_factory=list)
    # The result, from the flows through the held points at which u is largest and through each wall.
    flow: Callable[[float, list[float]], float] = lambda held, walls: held


def inclusion(dimension: int, centre: tuple[float, float, float], radius: float, size: float, jump: float, level: float) -> Model:
    def exact(x: Any, maximum: Any = np.maximum) -> Any:
        squared = maximum(sum((x[k] - centre[k]) ** 2 for k in range(dimension)), radius**2)
        return level + (x[0] - centre[0]) * (1 + (1 - jump) / (dimension - 1 + jump) * (radius**2 / squared) ** (dimension / 2))

    occ = gmsh.model.occ
    box = occ.addRectangle(-1, -1, 0, 2, 2) if dimension == 2 else occ.addBox(-1, -1, -1, 2, 2, 2)
    ball = occ.addDisk(*centre, radius, radius) if dimension == 2 else occ.addSphere(*centre, radius)
    occ.fragment([(dimension, box)], [(dimension, ball)])
    r = f"Sqrt((x-({centre[0]}))^2+(y-({centre[1]}))^2+z^2)/{radius}"
    grading = f"Max({size}*{r},{size}+{radius / 2}*(1-{r}))"
    return Model(dimension, grading, {ball: jump}, lambda x: abs(x).max(axis=0) > 1 - 1e-9, exact, is_exact=True)


def spheres(size: float) -> Model:
    materials = tomllib.loads((HERE / "spheres.toml").read_text())["material"]
    occ = gmsh.model.occ
    box = occ.addBox(0, 0, 0, 1, 1, 1)
    balls = {occ.addSphere(*m["ball"]["centre"], m["ball"]["radius"]): m["diffusivity"] for m in materials}
    occ.fragment([(3, box)], [(3, ball) for ball in balls])
    return Model(3, f"{size}", balls, lambda x: abs(x[0] - 0.5) > 0.5 - 1e-9, lambda x: x[0].round())


def regions(path: Path, values: dict[str, float]) -> dict[int, float]:
    gmsh.merge(str(path))
    return {int(tag): values[gmsh.model.getPhysicalName(*group)]
            for group in gmsh.model.getPhysicalGroups(3) for tag in gmsh.model.getEntitiesForPhysicalGroup(*group)}


def bearing_block(size: float) -> Model:
    """u is the rise above 20 °C. The result is the share of the friction's heat that the frame takes."""
    values = regions(HERE / "../../examples/bearing-block.geo", {"housing": 15, "bush": 320})
    def foot(x: Any) -> Any: return x[2] < 1e-9
    def bore(x: Any) -> Any: return np.hypot(x[0], x[2] - BORE_HEIGHT) < BORE_RADIUS + 1e-6
    walls: list[tuple[Where, float, float]] = [(lambda x: x[0] == x[0], 25, 0), (foot, 0, 0), (bore, 0, 25000)]
    return Model(3, f"{size}", values, foot, walls=walls, flow=lambda held, walls: -held / walls[2])


def iron_bar(size: float) -> Model:
    values = regions(HERE / "iron-bar.geo", {"insulation": 0.1, "iron": 50})
    walls: list[tuple[Where, float, float]] = [(lambda x: x[1] < 1e-9, 10, 0), (lambda x: x[1] > 0.2 - 1e-9, 10, 10)]
    grading = f"{size}*(1+30*Max(0,Max(Abs(x-0.5)-0.05,Abs(z-0.5)-0.025)))"
    return Model(3, grading, values, walls=walls, flow=lambda held, walls: walls[1])


def geometry(shape: str, order: int) -> Any:
    return basix.ufl.element("Lagrange", shape, order, basix.LagrangeVariant.equispaced, shape=(2 if shape == "triangle" else 3,))


@cache
def node_order(kind: int, shape: str, order: int) -> Any:
    """Gmsh's number for each node of an element. DOLFINx has such tables only up to order 3."""
    wanted = geometry(shape, order).basix_element.points
    listed = gmsh.model.mesh.getElementProperties(kind)[4].reshape(wanted.shape)
    return np.linalg.norm(wanted[:, None] - listed, axis=2).argmin(axis=1)


def make_mesh(model: Model, order: int) -> tuple[Any, Any]:
    """Returns the mesh, and η in each of its cells."""
    gmsh.model.occ.synchronize()
    fields = gmsh.model.mesh.field
    sizes = fields.add("MathEval")
    fields.setString(sizes, "F", model.size)
    fields.setAsBackgroundMesh(sizes)
    options = {"Algorithm3D": 10, "MeshSizeExtendFromBoundary": 0, "MeshSizeFromPoints": 0, "MeshSizeFromCurvature": 0,
               "MeshSizeMin": 0, "MeshSizeMax": 1e22, "LcIntegrationPrecision": 1e-4, "ElementOrder": order}
    for key, value in options.items():
        gmsh.option.setNumber(f"Mesh.{key}", value)
    gmsh.model.mesh.generate(model.dimension)

    shape = "triangle" if model.dimension == 2 else "tetrahedron"
    kind = gmsh.model.mesh.getElementType(shape.title(), order)
    blocks, values = [], []
    for _, tag in gmsh.model.getEntities(model.dimension):
        elements, nodes = gmsh.model.mesh.getElementsByType(kind, tag)
        blocks.append(nodes.reshape(len(elements), -1).astype(np.int64) - 1)
        values.append(np.full(len(elements), model.diffusivity.get(tag, 1.0)))
    cells = np.vstack(blocks)
    cells = np.ascontiguousarray(cells[:, node_order(kind, shape, order)])
    points = gmshio.extract_geometry(gmsh.model)[:, :model.dimension]
    grid = mesh.create_mesh(MPI.COMM_SELF, cells, ufl.Mesh(geometry(shape, order)), points)
    return grid, np.concatenate(values)[grid.topology.original_cell_index]


def wall_measure(grid: Any, model: Model) -> Any:
    facet = model.dimension - 1
    grid.topology.create_entities(facet)
    numbers = np.full(grid.topology.index_map(facet).size_local, -1, np.int32)
    for number, (where, _, _) in enumerate(model.walls):
        numbers[mesh.locate_entities_boundary(grid, facet, where)] = number
    tagged = np.flatnonzero(numbers >= 0).astype(np.int32)
    return ufl.Measure("ds", grid, subdomain_data=mesh.meshtags(grid, facet, tagged, numbers[tagged]))


def run(case: str, order: int, size: float, solver: str, jump: float = 1e3, level: float = 0) -> dict[str, float]:
    if not gmsh.isInitialized():
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
    gmsh.clear()
    start = process_time()
    model = {
        "disc": lambda: inclusion(2, (0.1, -0.05, 0), 0.45, size, jump, level),
        "sphere": lambda: inclusion(3, (0, 0, 0), 0.5, size, jump, level),
        "spheres": lambda: spheres(size),
        "bearing-block": lambda: bearing_block(size),
        "iron-bar": lambda: iron_bar(size),
    }[case]()
    grid, diffusivity = make_mesh(model, order)
    space, constants = fem.functionspace(grid, ("Lagrange", order)), fem.functionspace(grid, ("DG", 0))
    u, eta = fem.Function(space), fem.Function(constants)
    eta.x.array[constants.dofmap.list.ravel()] = diffusivity
    held = np.zeros(0, np.int32)
    if model.held is not None:
        x = space.tabulate_dof_coordinates().T
        held = np.flatnonzero(model.held(x)).astype(np.int32)
        u.x.array[held] = model.value(x[:, held])
    ds = wall_measure(grid, model) if model.walls else None

    paused = process_time()
    trial, test, dx = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.dx(degree=2 * order - 2)
    stiffness, load = eta * ufl.inner(ufl.grad(trial), ufl.grad(test)) * dx, None
    for number, (_, film, inflow) in enumerate(model.walls):
        if film:
            stiffness += film * trial * test * ds(number, degree=2 * order)
        if inflow:
            load = inflow * test * ds(number, degree=order + 1)
    bilinear = fem.form(stiffness, jit_options=COMPILER)
    linear = None if load is None else fem.form(load, jit_options=COMPILER)
    start += process_time() - paused

    matrix = petsc.assemble_matrix(bilinear)
    matrix.assemble()
    right = matrix.createVecLeft() if linear is None else petsc.assemble_vector(linear)
    matrix.zeroRowsColumns(held, 1.0, u.x.petsc_vec, right)
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    krylov = PETSc.KSP().create(grid.comm)
    krylov.setOptionsPrefix(f"{solver}_")
    for key, option in SOLVERS[solver].items():
        PETSc.Options()[f"{solver}_{key}"] = option
    krylov.setOperators(matrix)
    krylov.setFromOptions()
    krylov.solve(right, u.x.petsc_vec)
    seconds = process_time() - start
    result = {"unknowns": len(u.x.array), "seconds": seconds, "converged": krylov.getConvergedReason() > 0}
    krylov.destroy()
    matrix.destroy()

    def integral(form: Any) -> float:
        return float(fem.assemble_scalar(fem.form(form, jit_options=COMPILER)))

    if model.is_exact:
        truth, fine = model.value(ufl.SpatialCoordinate(grid), ufl.max_value), ufl.dx(degree=2 * order + 2)
        return result | {"value": (integral((u - truth) ** 2 * fine) / integral(truth**2 * fine)) ** 0.5}

    # The residual at the held points is their flow, to twice the order of a gradient.
    residual = ufl.action(stiffness, u) if load is None else ufl.action(stiffness, u) - load
    inflows = fem.assemble_vector(fem.form(residual, jit_options=COMPILER)).array[held]
    through_held = float(inflows[u.x.array[held] == u.x.array[held].max()].sum()) if len(held) else 0.0
    through_walls = [integral((inflow - film * u) * ds(number, degree=2 * order)) if film or inflow else 0.0
                     for number, (_, film, inflow) in enumerate(model.walls)]
    return result | {"value": model.flow(through_held, through_walls)}


if __name__ == "__main__":
    if len(sys.argv) not in (5, 6, 7):
        sys.exit(__doc__)
    print(json.dumps(run(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), sys.argv[4], *map(float, sys.argv[5:]))))
