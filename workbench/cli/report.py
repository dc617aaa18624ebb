"""What the command line prints and writes, and the checks that keep a result from being lost."""

import io
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryFile

from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.core.wording import gap_in_words, plural
from workbench.problems.base import Problem
from workbench.results.front import Front
from workbench.results.solution import Solution

_PICTURES = ("png", "svg", "pdf", "jpg", "jpeg", "eps", "webp")


def problem_text(problem: Problem) -> str:
    understood = problem._understood.lines() if problem._understood else []
    return "\n".join([*_heading(problem), *understood])


def front_text(front: Front) -> str:
    first, second = (objective.name for objective in front.objectives)
    is_mixed = not front.complete and not front._is_heuristic
    rows = [[first, second, plural(_noun(front)), *["proved"] * is_mixed]]
    for solution in front.solutions:
        proved = ["yes" if solution.optimal else "no"] * is_mixed
        rows.append([*map(str, solution.costs or ()), str(len(solution.routes)), *proved])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.rjust, row, widths)) for row in rows] if len(front) else []
    status = "complete" if front.complete else "heuristic"
    if is_mixed:
        status = f"incomplete, {front.proven.sum()} proved, {front._gap_in_words}"
    summary = f"{len(front)} point{'s' * (len(front) != 1)}, {status}, {front.seconds:.2f} s"
    return "\n".join([*_heading(front.problem), *table, summary, *filter(None, [front.reason])])


def solution_text(best: Solution) -> str:
    lines, noun = _heading(best.problem), _noun(best).capitalize()
    for number, route in enumerate(best._in_words(), 1):
        lines.append(f"{noun} {number}: {route}")
    if best.costs is not None:
        named = zip(best.problem.objectives, best.costs, strict=True)
        costs = ", ".join(f"{objective.name} {cost}" for objective, cost in named)
        lines.append(costs if best.value in best.costs else f"{costs}; weighted sum {best.value}")
    status = (
        "no plan" if best.costs is None else "optimal" if best.optimal else "not proved optimal"
    )
    bound = "" if best.optimal or best.bound is None else f", bound {best.bound}"
    bound += f", {gap_in_words(best.gap, 'this')}" if 0 < best.gap < 1 else ""
    return "\n".join(
        [*lines, f"{status}{bound}, {best.seconds:.2f} s", *filter(None, [best.reason])]
    )


def require_files(outputs: Iterable[str | None], inputs: Iterable[str]) -> None:
    """Refuse, before solving, a path that cannot be written or that would replace other data."""
    taken = {Path(each).resolve(): "is an input of this run" for each in inputs}
    for path in map(Path, filter(None, outputs)):
        if path.resolve() in taken:
            raise InputError(f"cannot write {path}: it {taken[path.resolve()]}")
        taken[path.resolve()] = "is named for two outputs"
        require_writable(path)


def require_writable(path: Path, is_folder: bool = False) -> None:
    try:
        if path.exists() and not (path.is_dir() if is_folder else path.is_file()):
            raise InputError(
                f"cannot write {path}: it is not a {'folder' if is_folder else 'file'}"
            )
        if is_folder and any(path.glob("point-*.sol")):
            raise InputError(f"cannot write {path}: it holds the solutions of another run")
        TemporaryFile(dir=path if path.is_dir() else path.resolve().parent).close()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def require_picture_format(path: str) -> None:
    if Path(path).suffix[1:].lower() not in _PICTURES:
        raise InputError(f"cannot draw {path}: end its name with .{', .'.join(_PICTURES)}")


def deliver(text: str, *files: tuple[str | None, Callable[[str], None]]) -> None:
    """Print the result and write each file that has a path. One failure does not stop the rest."""
    failures: list[Exception] = []
    encoding = sys.stdout.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except OSError as error:
        failures.append(error)
    for path, write in files:
        try:
            if path:
                write(path)
        except Exception as error:
            failures.append(error)
    if failures:
        raise failures[-1]


def write_solutions(front: Front, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for number, solution in enumerate(front.solutions, 1):
        solution.to_sol(folder / f"point-{number:0{len(str(len(front)))}}.sol")


def draw(result: Front | Solution, path: str) -> None:
    from matplotlib.figure import Figure

    figure, picture = Figure(figsize=(7.5, 5), layout="constrained"), io.BytesIO()
    result.plot(ax=figure.add_subplot())
    figure.savefig(picture, format=Path(path).suffix[1:].lower(), dpi=150)
    write_atomically(path, picture.getvalue())


def _noun(result: Front | Solution) -> str:
    return result._interface._noun


def _heading(problem: Problem) -> list[str]:
    rounding = problem.rounding
    return [repr(problem)[1:-1], *[f"Rounding: {rounding}"] * (rounding != "exact")]
