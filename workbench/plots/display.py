"""How problems, plans and fronts look as the last line of a cell."""

import html
import math
import re
from collections.abc import Hashable, Iterable, Sequence

from workbench.core.decomposition import Decomposition
from workbench.core.wording import gap_in_words, plural
from workbench.plots.wording import column_noun, front_summary, number, solution_summary
from workbench.problems.base import Problem
from workbench.problems.decomposed import interface_of
from workbench.results.front import Front
from workbench.results.solution import Solution

_MOST_LINES = 14


def escaped(text: object) -> str:
    """A user's text as HTML. MathJax pairs no delimiters across elements, so each gets its own."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(str(text)))


def table(header: Sequence[object], lines: Iterable[Sequence[object]], air: int = 10) -> str:
    """An HTML table of plain values, with numbers to the right."""
    listed = [list(line) for line in lines]
    sides = [
        "right" if any(isinstance(line[at], int | float) for line in listed) else "left"
        for at in range(len(header))
    ]

    def row(tag: str, values: Sequence[object]) -> str:
        texts = (escaped(number(v) if isinstance(v, int | float) else v) for v in values)
        cells = (
            f'<{tag} style="text-align:{side};padding:2px {air}px">{text}</{tag}>'
            for side, text in zip(sides, texts, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    head = f"<thead>{row('th', header)}</thead>" if any(header) else ""
    body = "".join(row("td", line) for line in listed)
    return f'<table style="margin-left:0;line-height:1.4">{head}<tbody>{body}</tbody></table>'


def route_text(problem: Problem | Decomposition | None, route: Sequence[Hashable]) -> str:
    return interface_of(problem)._in_words(
        route, ", " if column_noun(problem) == "column" else " → "
    )


def front_html(front: Front) -> str:
    is_open = bool(len(front)) and not front.complete and not front._is_heuristic
    facts = [front._gap_in_words, f"{front.proven.sum()} proved"] if is_open else []
    facts += [f"{front.seconds:.2f} s"]
    facts += [f"method {front.settings['method']}"] if "method" in front.settings else []
    facts += [f"rounding: {front.rounding}"] * (front.rounding != "exact")
    facts += [front.reason] * bool(front.reason)
    heading = _heading(front_summary(front), facts)
    if not len(front):
        return heading
    names = [objective.name for objective in front.objectives]
    header = ["", *names, plural(column_noun(front.problem)), "proved", "supported"]
    lines: list[Sequence[object]] = [
        [at, *point, len(solution.routes), _yes(solution.optimal), _yes(supported)]
        for at, (point, solution, supported) in enumerate(
            zip(front.points.tolist(), front.solutions, front.supported, strict=True)
        )
    ]
    if len(lines) > _MOST_LINES:
        lines[5:-5] = [["…"] * len(header)]
    return heading + table(header, lines)


def solution_html(solution: Solution) -> str:
    if solution.costs is None:
        return _heading(solution_summary(solution), [])
    facts = ["proved" if solution.optimal else "not proved"]
    facts += [gap_in_words(solution.gap, "this")] if 0 < solution.gap < 1 else []
    if not solution.optimal and solution.bound is not None:
        facts.append(f"bound {number(solution.bound)}")
    facts += [solution.reason] * bool(solution.reason)
    noun = column_noun(solution.problem)
    lines = [[k, route_text(solution.problem, route)] for k, route in enumerate(solution.routes, 1)]
    for line, kind in zip(lines, solution.vehicles, strict=False):
        line.insert(1, kind)
    header = [noun, *["vehicle"] * bool(solution.vehicles), "stops" if noun == "route" else "holds"]
    routes = table(header, lines) if lines else ""
    return _heading(solution_summary(solution), facts) + routes


def problem_html(problem: Problem) -> str:
    aims = (f"{'most' if o.maximise else 'least'} {o.name}" for o in problem.objectives)
    facts = {
        "objectives": " against ".join(aims),
        **problem._summary(),
        "rounding": problem.rounding,
    }
    lines = [
        [label, value if isinstance(value, str) else number(value)]
        for label, value in facts.items()
        if value is not None and value not in ("", math.inf)
    ]
    lines += map(list, problem._understood.facts() if problem._understood else ())
    kind = type(problem).__name__
    return _heading(problem.name or kind, [kind] * bool(problem.name)) + table(["", ""], lines)


def _heading(title: str, facts: Sequence[str]) -> str:
    details = f" ({escaped('; '.join(facts))})" if facts else ""
    return f"<p><b>{escaped(title)}</b>{details}</p>"


def _yes(flag: object) -> str:
    return "yes" if flag else "no"
