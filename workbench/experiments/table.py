"""A titled table of results, for a notebook, a spreadsheet or a paper."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from os import PathLike
from typing import Any

import pandas as pd

from workbench.core.files import write_atomically
from workbench.results.export import write_csv

#: A heading, and a subheading that may be "".
Key = tuple[str, str]

VERDICT: Key = ("verdict", "")
SAME, DIFFERS, NEWLY_CLOSED, NOT_RUN = "same", "differs", "newly closed", "not run"
#: The value of a run that ended without a proof.
OPEN = math.inf

_TINTS = {SAME: "#009E7333", DIFFERS: "#E69F0055", NEWLY_CLOSED: "#56B4E955", NOT_RUN: "none"}
_MOST_LINES_UNFOLDED = 20
_CELL = "padding:2px 6px;max-width:none;white-space:nowrap;"
_RULE = "border-left:1px solid #8C8C8C66;"
_LATEX = str.maketrans(
    {special: f"\\{special}" for special in "&%$#_{}"}
    | {special: f"{{{special}}}" for special in "[]*"}  # these would continue a line's \\
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " ", "\r": " "}
    | {"ε": r"$\varepsilon$", "†": r"\dag{}", "–": "--"}
)


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """`frame` holds the values, under two levels of headings. `math.inf` is shown as "open"."""

    title: str
    frame: pd.DataFrame
    notes: Sequence[str] = ()
    _digits: Mapping[Key, int] = field(default_factory=dict)
    #: The cells, by row label and column, that rest on fewer instances than their row names.
    _samples: Collection[tuple[str, Key]] = ()

    @property
    def verdicts(self) -> pd.Series:
        """Of each row, if the table is a comparison."""
        return self.frame[VERDICT] if VERDICT in self.frame else pd.Series(dtype=str)

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write one line of headings, the rows, and then the notes in a last column."""
        head = [self.frame.index.name or "", *(", ".join(filter(None, key)) for key in self.frame)]
        lines = [
            [label, *(self._plain(key, value) for key, value in row.items())]
            for label, row in self.frame.iterrows()
        ]
        notes = [" ".join([f"{self.title}.", *self.notes]), *[""] * len(lines)]
        noted = [[*line, note] for line, note in zip(lines, notes, strict=False)]
        write_csv(path, [[*head, "about this table"], *noted])

    def to_latex(self, path: str | PathLike[str]) -> None:
        """Write a `longtable` with the rules of `booktabs`."""

        def line(cells: Sequence[str]) -> str:
            return " & ".join(cells) + r" \\"

        def cell(label: str, key: Key, value: Any) -> str:
            text = _latex(self._text(key, value))
            return rf"\textit{{{text}}}" if (label, key) in self._samples else text

        sides = "".join("r" if key in self._digits else "l" for key in self.frame)
        headings = [rf"\multicolumn{{{n}}}{{c}}{{{_latex(text)}}}" for text, n in self._headings()]
        lines = [
            r"% Needs \usepackage{booktabs,longtable}",
            rf"\begin{{longtable}}{{l{sides}}}",
            rf"\caption{{{_latex(self.title)}}} \\",
            r"\toprule",
            line([_latex(self.frame.index.name or ""), *headings]),
            line(["", *(_latex(side) for _, side in self.frame)]),
            r"\midrule\endhead",
            *(
                line([_latex(label), *(cell(label, *item) for item in row.items())])
                for label, row in self.frame.iterrows()
            ),
            r"\bottomrule",
            r"\end{longtable}",
            *(rf"\noindent{{\footnotesize {_latex(note)}\par}}" for note in self.notes),
        ]
        write_atomically(path, "\n".join(lines) + "\n")

    def __repr__(self) -> str:
        texts = self.frame.apply(lambda column: column.map(lambda v: self._text(column.name, v)))
        return "\n".join([self.title, texts.to_string(), *self.notes])

    def _repr_html_(self) -> str:
        from workbench.plots.display import escaped

        counts = Counter(self.verdicts)
        tally = " ".join(
            f'<span style="background:{tint};padding:1px 6px">{verdict}: {counts[verdict]}</span>'
            for verdict, tint in _TINTS.items()
            if counts[verdict]
        )
        body = self._html(self.frame)
        if counts[NOT_RUN] and len(self.frame) > _MOST_LINES_UNFOLDED:
            idle = self.verdicts == NOT_RUN
            body = "" if idle.all() else self._html(self.frame[~idle])
            body += f"<details><summary>Rows not run: {counts[NOT_RUN]}</summary>"
            body += f"{self._html(self.frame[idle])}</details>"
        notes = "<br>".join(map(escaped, self.notes))
        return (
            f"<p><b>{escaped(self.title)}</b> &nbsp;{tally}</p>{body}"
            f'<p style="font-size:85%;opacity:0.8;margin-top:6px">{notes}</p>'
        )

    def _html(self, frame: pd.DataFrame) -> str:
        from workbench.plots.display import escaped

        firsts = {next(keys) for _, keys in groupby(frame, lambda key: key[0])}

        def cell(tag: str, key: Key, text: str, look: str = "") -> str:
            side = "right" if key in self._digits else "left"
            look += f"text-align:{side};{_CELL}" + _RULE * (key in firsts)
            return f'<{tag} style="{look}">{escaped(text)}</{tag}>'

        def line(label: str, row: pd.Series) -> str:
            cells = [cell("th", ("", ""), label)]
            for key, value in row.items():
                look = f"background:{_TINTS[value]};" if key == VERDICT else ""
                look += "font-style:italic;opacity:0.65;" * ((label, key) in self._samples)
                cells.append(cell("td", key, self._text(key, value), look))
            return f"<tr>{''.join(cells)}</tr>"

        head = cell("th", ("", ""), frame.index.name or "") + "".join(
            f'<th colspan="{n}" style="text-align:center;'
            f'padding:2px 6px;white-space:normal;{_RULE}">{escaped(text)}</th>'
            for text, n in self._headings()
        )
        if any(side for _, side in frame):
            sides = (cell("th", key, key[1], "font-weight:normal;") for key in frame)
            head += f"</tr><tr><th></th>{''.join(sides)}"
        return (
            '<div style="max-height:480px;overflow:auto">'
            '<table style="margin:0;table-layout:auto;line-height:1.4">'
            '<thead style="position:sticky;top:0;z-index:1;background:var(--jp-layout-color0)">'
            f"<tr>{head}</tr></thead>"
            f"<tbody>{''.join(line(*item) for item in frame.iterrows())}</tbody></table></div>"
        )

    def _headings(self) -> list[tuple[str, int]]:
        return [(text, len(list(keys))) for text, keys in groupby(self.frame, lambda key: key[0])]

    def _text(self, key: Key, value: Any) -> str:
        plain = self._plain(key, value)
        return plain if isinstance(plain, str) else f"{plain:,.{self._digits[key]}f}"

    def _plain(self, key: Key, value: Any) -> Any:
        if pd.isna(value):
            return ""
        if key not in self._digits:
            return str(value)
        return "open" if value == OPEN else round(value, self._digits[key] or None) + 0  # not -0.0


def table_of(
    title: str,
    subject: str,
    rows: Mapping[str, Mapping[Key, object]],
    digits: Mapping[Key, int],
    notes: Sequence[str] = (),
    samples: Collection[tuple[str, Key]] = (),
) -> Table:
    """`digits` names the columns of numbers. The first row gives the order of all."""
    keys = list(next(iter(rows.values()), digits))
    frame = pd.DataFrame(
        [[row[key] for key in keys] for row in rows.values()],
        pd.Index(list(rows), name=subject),
        pd.MultiIndex.from_tuples(keys),
    )
    return Table(title, frame, notes, digits, samples)


def _latex(text: object) -> str:
    return str(text).translate(_LATEX)
