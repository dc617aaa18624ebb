import csv
import math

import pytest

from workbench.experiments.table import OPEN, VERDICT, table_of

HOSTILE = r"=1+1 <b>&_$x$ \input{a} 50%"
SIZE = ("size", "here")


@pytest.fixture
def table():
    rows = {
        HOSTILE: {VERDICT: "same", SIZE: 1234.567},
        "[b]": {VERDICT: "differs", SIZE: OPEN},
        "c": {VERDICT: "not run", SIZE: math.nan},
        "d": {VERDICT: "not run", SIZE: -2.0},
    }
    return table_of("Sizes at ε", "name", rows, {SIZE: 1}, ["† A note."], {("d", SIZE)})


def test_csv_keeps_numbers_as_numbers_and_text_as_text(table, tmp_path):
    table.to_csv(tmp_path / "t.csv")
    assert list(csv.reader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines())) == [
        ["name", "verdict", "size, here", "about this table"],
        [f"'{HOSTILE}", "same", "1234.6", "Sizes at ε. † A note."],
        ["[b]", "differs", "open", ""],
        ["c", "not run", "", ""],
        ["d", "not run", "-2.0", ""],
    ]


def test_latex_escapes_text_and_marks_samples(table, tmp_path):
    table.to_latex(tmp_path / "t.tex")
    text = (tmp_path / "t.tex").read_text()
    assert text.isascii()
    assert (
        r"=1+1 \textless{}b\textgreater{}\&\_\$x\$ \textbackslash{}input\{a\} 50\% "
        r"& same & 1,234.6 \\"
    ) in text
    assert r"{[}b{]} & differs & open \\" in text
    assert r"d & not run & \textit{-2.0} \\" in text
    assert r"\dag{} A note." in text


def test_html_escapes_text_and_counts_the_verdicts(table):
    html = table._repr_html_()
    assert "&lt;b&gt;&amp;" in html
    assert "$x$" not in html
    assert all(tally in html for tally in ("same: 1", "differs: 1", "not run: 2"))


def test_a_long_table_folds_away_the_rows_that_were_not_run():
    rows = {f"row{k}": {VERDICT: "same" if k == 29 else "not run"} for k in range(30)}
    shown, folded = table_of("Long", "name", rows, {})._repr_html_().split("<details>")
    assert shown.count(">row") == 1
    assert folded.count(">row") == 29
