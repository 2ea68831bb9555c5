"""Races FastGfdm against finite elements to given errors. Writes race.md, race.json and race.png; see perf/README.md."""
import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import argparse
import json
import math
import resource
import subprocess
import sys
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import elements
import gmsh
from matplotlib.figure import Figure

HERE = Path(__file__).parent
EXAMPLES = HERE / "../../examples"
Run = dict[str, Any]
OURS, THEIRS = "degree", "order"

# A run is repeated until it has had so many seconds in all, and its least time counts.
WARM_SECONDS = 0.6
# A ladder ends after a run that takes so many times what its side's best has needed for the last error.
HOPELESS = 1.5
DISC = "sqrt((x - 0.1)^2 + (y + 0.05)^2) / 0.45"
SPHERE = "sqrt(x^2 + y^2 + z^2) / 0.5"


@dataclass
class Case:
    name: str
    file: Path
    # Each wanted error, with our aim for the ratio to the time of cubic elements.
    targets: dict[float, float | None]
    h: str
    first_h: float
    first_size: float
    keys: tuple[str, ...] = ("solver.tolerance=1e-6",)
    degrees: tuple[int, ...] = (4, 3)
    # With none, the result is the relative L2 error itself.
    reference: float | None = None
    flow: Callable[[dict[str, float]], float] | None = None

    def error(self, value: float) -> float:
        return value if self.reference is None else abs(value / self.reference - 1)


# The references of flows are from elements of order 3 on fine meshes, and good to less than half the wanted error.
CASES = [
    Case("disc", EXAMPLES / "disc.toml", {1e-6: 0.5, 1e-8: 0.5}, f"H * max({DISC}, 1 + 1.5 * (1 - {DISC}))", 0.11, 0.2,
         ("parameters.jump=1e3",)),
    Case("sphere", EXAMPLES / "sphere.toml", {1e-4: 1, 1e-5: 1}, f"H * max({SPHERE}, 1 + 1.5 * (1 - {SPHERE}))", 0.3, 0.4,
         ("parameters.jump=1e3", "solver.tolerance=1e-6")),
    Case("spheres", HERE / "spheres.toml", {1e-4: 0.5}, "H", 0.08, 0.09, ("solver.tolerance=1e-6", "method.cut=false"), (4,),
         reference=1.43229, flow=lambda flows: flows["hot"]),
    Case("bearing-block", EXAMPLES / "bearing-block.toml", {1e-3: None}, "H", 0.016, 0.02, degrees=(1, 3), reference=0.8032,
         flow=lambda flows: -flows["frame"] / flows["friction"]),
    Case("iron-bar", HERE / "iron-bar.toml", {1e-3: None}, "H * (1 + 30 * max(0, max(abs(x - 0.5) - 0.05, abs(z - 0.5) - 0.025)))",
         0.03, 0.04, degrees=(1, 3), reference=0.5400, flow=lambda flows: flows["inside"]),
]


class Library:
    """A process of FastGfdm.Perf that stays warm."""

    def __init__(self, program: str, folder: Path) -> None:
        self._process = subprocess.Popen([program, "serve-race"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self._facets = folder.resolve() / "iron-bar.msh"
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.merge(str(HERE / "iron-bar.geo"))
        gmsh.option.setNumber("Mesh.MeshSizeMin", 1)
        gmsh.model.mesh.generate(3)
        gmsh.write(str(self._facets))

    def keys(self, case: Case, degree: int, h: float) -> list[str]:
        shape = [f"domain.file={self._facets}"] if case.name == "iron-bar" else []
        return [*shape, *case.keys, f"method.degree={degree}", "cloud.h=" + case.h.replace("H", f"{h:.4g}")]

    def run(self, case: Case, degree: int, h: float, *more: str) -> Run:
        assert self._process.stdin and self._process.stdout
        print(json.dumps([str(case.file), *self.keys(case, degree, h), *more]), file=self._process.stdin, flush=True)
        run: Run = json.loads(self._process.stdout.readline())
        return run | {"value": case.flow(run["flows"]) if case.flow else run["error"]}


def warm(run: Callable[[], Run]) -> Run:
    runs = [run()]
    while sum(each["seconds"] for each in runs) < WARM_SECONDS:
        runs.append(run())
    return min(runs, key=lambda each: each["seconds"])


def climb(case: Case, run: Callable[[float], Run], size: float, most_seconds: float) -> list[Run]:
    """Refines by about twice the unknowns a step. A flow may be right by chance, so it must be within the last error twice running."""
    ladder: list[Run] = []
    needed = 1 if case.reference is None else 2
    while len(ladder) < needed or any(each["error"] > min(case.targets) for each in ladder[-needed:]):
        if ladder and ladder[-1]["seconds"] > most_seconds:
            break
        found = warm(lambda: run(size))
        ladder.append(found | {"size": size, "error": case.error(found["value"]) if found["converged"] else 1.0})
        print(case.name, ladder[-1], file=sys.stderr)
        size /= 2 ** (1 / 2 if case.name == "disc" else 1 / 3)
    return ladder


def time_to(error: float, ladder: list[Run]) -> tuple[float, Run] | None:
    """The seconds from which the error stays below a value, interpolated in logarithms, and the first run that shows it."""
    first = len(ladder)
    while first > 0 and ladder[first - 1]["error"] <= error:
        first -= 1
    if first == len(ladder):
        return None
    if first == 0:
        return ladder[0]["seconds"], ladder[0]
    before, after = ladder[first - 1], ladder[first]
    share = math.log(before["error"] / error) / math.log(before["error"] / max(each["error"] for each in ladder[first:]))
    return before["seconds"] * (after["seconds"] / before["seconds"]) ** share, after


def best(error: float, side: str, ladders: dict[str, list[Run]]) -> tuple[float, Run, str] | None:
    times = [(*found, name) for name, ladder in ladders.items() if name.startswith(side) and (found := time_to(error, ladder))]
    return min(times, key=lambda each: each[0], default=None)


def race(case: Case, library: Library, most_seconds: float) -> dict[str, list[Run]]:
    ladders: dict[str, list[Run]] = {}

    def add(name: str, run: Callable[[float], Run], size: float) -> None:
        leader = best(min(case.targets), name.split()[0], ladders)
        ladders[name] = climb(case, run, size, min(most_seconds, HOPELESS * leader[0] if leader else math.inf))

    # The runtime compiles a method for good only after thirty calls.
    for _ in range(6):
        warm(lambda: library.run(case, case.degrees[0], case.first_h))
    for degree in case.degrees:
        add(f"{OURS} {degree}", lambda h: library.run(case, degree, h), case.first_h)
    for order in (3, 4, 2, 1):
        size = case.first_size * order / 3
        # The faster solver at the first size. In 3D a direct one only falls further behind.
        trials = {solver: elements.run(case.name, order, size, solver)["seconds"] for solver in 2 * list(elements.SOLVERS)}
        for solver in ["direct"] if case.name == "disc" else {"multigrid", min(trials, key=lambda name: trials[name])}:
            add(f"{THEIRS} {order}, {solver}", lambda size: elements.run(case.name, order, size, solver), size)
    return ladders


def process_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def rows(case: Case, ladders: dict[str, list[Run]], library: Library, tool: str | None) -> Iterator[str]:
    for error, target in case.targets.items():
        ours, theirs = best(error, OURS, ladders), best(error, THEIRS, ladders)
        cubic = best(error, f"{THEIRS} 3", ladders)
        ratios = [f"{ours[0] / peer[0]:.2f}" if ours and peer else "" for peer in (cubic, theirs)]
        times = [f"{side[0]:.3g} s, {side[2]}" if side else "not reached" for side in (ours, cubic, theirs)]
        cells = [*times[:2], ratios[0], f"{target or ''}", times[2], ratios[1]]
        if tool and ours and theirs:
            keys = [part for key in library.keys(case, int(ours[2].split()[1]), ours[1]["size"]) for part in ("--set", key)]
            order, solver = theirs[2].removeprefix(THEIRS).split(", ")
            commands = ([tool, "solve", str(case.file), "--threads", "1", *keys],
                        [sys.executable, elements.__file__, case.name, order, str(theirs[1]["size"]), solver])
            cells.append(" and ".join(f"{process_seconds(command):.2g} s" for command in commands))
        yield f"| `{case.name}` | {error:.0e} | {' | '.join(cells)} |"


def at_extreme_jumps(library: Library) -> Iterator[str]:
    yield "| The disc's jump, with 1 added to `u` | Error at degree 4 | Error of order 3 | They report |\n|---|---|---|---|"
    exact = "1 + " + tomllib.loads(CASES[0].file.read_text())["equation"]["exact"]
    for jump in (1e-16, 1e3, 1e10, 1e14, 1e16):
        keys = f"parameters.jump={jump}", f"equation.exact={exact}", f'boundary=[{{dirichlet="{exact}"}}]'
        ours, theirs = library.run(CASES[0], 4, 0.06, *keys), elements.run("disc", 3, 0.04, "direct", jump, level=1)
        yield f"| {jump:.0e} | {ours['value']:.1e} | {theirs['value']:.1e} | {'success' if theirs['converged'] else 'failure'} |"


def draw(results: dict[str, dict[str, list[Run]]], path: Path) -> None:
    figure = Figure(figsize=(4 * len(results), 5.5), layout="constrained")
    for panel, (name, ladders) in zip(figure.subplots(1, len(results), squeeze=False)[0], results.items()):
        for label, ladder in ladders.items():
            style = "o-" if label.startswith(OURS) else "x--"
            panel.loglog([run["seconds"] for run in ladder], [run["error"] for run in ladder], style, label=label)
        panel.set(title=name, xlabel="CPU seconds", ylabel="relative error")
        panel.tick_params(which="minor", labelbottom=False, labelleft=False)
        panel.legend(title="FastGfdm's degree, elements' order", fontsize=8, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.15))
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--perf", default=str(HERE / "../../artifacts/bin/FastGfdm.Perf/release/FastGfdm.Perf"))
    parser.add_argument("--tool", help="the installed fastgfdm, to compare whole processes too")
    parser.add_argument("--only", nargs="+", choices=[case.name for case in CASES])
    parser.add_argument("--most-seconds", type=float, default=20, help="a ladder ends after a run that takes longer")
    parser.add_argument("--out", type=Path, default=Path("artifacts/perf"))
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)

    library = Library(arguments.perf, arguments.out)
    columns = ["Problem", "Error", "Ours", "Cubic elements", "Ratio", "Target", "Best elements", "Ratio"]
    columns += ["Whole processes"] if arguments.tool else []
    lines = [f"| {' | '.join(columns)} |", "|---" * len(columns) + "|"]
    jumps = list(at_extreme_jumps(library))
    results = {}
    for case in (case for case in CASES if not arguments.only or case.name in arguments.only):
        results[case.name] = race(case, library, arguments.most_seconds)
        lines += rows(case, results[case.name], library, arguments.tool)
        (arguments.out / "race.json").write_text(json.dumps(results, indent=1))
        (arguments.out / "race.md").write_text("\n".join([*lines, "", *jumps, ""]))
    draw(results, arguments.out / "race.png")
    print((arguments.out / "race.md").read_text())


if __name__ == "__main__":
    main()
