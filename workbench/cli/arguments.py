"""The flags of the `workbench` command."""

import json
import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Collection
from typing import Any

import workbench as wb
from workbench.inputs.settings import TECHNIQUES


def build_parser() -> ArgumentParser:
    from workbench.methods.table import METHOD_NAMES

    parser = ArgumentParser(prog="workbench", description=wb.__doc__)
    parser.add_argument("--version", action="version", version=f"workbench {wb.__version__}")
    commands = parser.add_subparsers(
        title="commands", dest="command", required=True, metavar="COMMAND"
    )

    front = commands.add_parser("front", help="find and prove every best trade-off")
    add = _add_shared(front)
    add("--method", default="auto", metavar="M", help=", ".join(METHOD_NAMES))
    add("--techniques", type=_names, metavar="A,B", help=f"for sem: {', '.join(TECHNIQUES)}")
    add("--resume", metavar="FILE", help="carry on from a saved front")
    add("--checkpoint", metavar="FILE", help="save the front as it grows; carry on if it exists")
    add = _add_outputs(front, "the front", "a row per point")
    add("--sol", metavar="FOLDER", help="write a VRPLIB solution file per point")
    add("--save", metavar="FILE", help="save the whole front as JSON, for --resume and load_front")

    optimize = commands.add_parser("optimize", help="find and prove one optimum")
    add = _add_shared(optimize)
    add("--method", metavar="M", help="branch-and-price, branch-and-cut or heuristic")
    add("--weights", nargs=2, type=float, metavar="W", help="default: the first cost, or profit")
    for flag in ("--at-most", "--at-least"):
        add(flag, action="append", default=[], metavar="NAME=VALUE", help="limit an objective")
    add = _add_outputs(optimize, "the routes", "the timetable")
    add("--sol", metavar="FILE", help="write a VRPLIB solution file")

    _add_problem(commands.add_parser("check", help="show how a file is understood; solve nothing"))

    fetch = commands.add_parser("fetch", help="download a public data set")
    fetch.add_argument("sets", nargs="*", metavar="SET", help="without one, list the sets")
    commands.add_parser("lab", help="open the notebooks in JupyterLab")
    commands.add_parser("bench", help="run a benchmark suite")
    return parser


def _add_problem(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="NAME|FILE", help="such as R107_C1_25 or stops.csv")
    add = parser.add_argument_group("the problem").add_argument
    add("--depot", metavar="ID", help="of a table: its id, its name, or a row such as 'row 4'")
    add("--column", action="append", default=[], metavar="HEADER=ROLE",
        help="what a column holds, such as 'Hours=window' or Notes=ignore")  # fmt: skip
    add(
        "--capacity",
        type=_amount,
        metavar="Q",
        help="of each vehicle, such as 400 or 1.2t; inf for no limit",
    )
    add("--vehicles", type=float, metavar="K", help="the most routes in a plan; inf for no limit")
    add("--fleet", metavar="FILE", help="a table of vehicles; default: a sheet called vehicles")
    add("--customers", type=int, metavar="N", help="keep only the first N customers")
    add("--objectives", type=_names, nargs="+", metavar="A,B", help="distance, vehicles, time, ...")
    add("--matrix", action="append", default=[], metavar="NAME=FILE", help="a cost or time matrix")
    add("--speed", type=_amount, metavar="V", help="distance per hour, or such as 30mph")
    add("--radius", type=_amount, metavar="R", help="covering tours: how far a facility reaches")
    add("--max-stops", type=int, metavar="P", help="the most stops on a route")
    add("--max-length", type=_amount, metavar="L", help="the longest route")
    add("--max-duration", type=_amount, metavar="T", help="the longest shift, such as 8h")
    add("--max-late", type=_amount, metavar="T", help="with lateness: the most for each customer")
    add("--rounding", metavar="RULE", help="nearest, down, up or exact")
    add("--decimals", type=int, metavar="D", help="the places that rounding keeps")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")
    add("--decimal-mark", metavar="MARK", help="'.' or ',', where a file leaves it open")
    add("--sheet", metavar="NAME", help="the sheet of a workbook that holds the stops")
    add("--second-depot", metavar="WHERE", help="names like R107_C1_25: first (default) or own")
    add("--date", metavar="DAY", help="the service day of a GTFS feed, such as 2014-06-02")
    add("--with", dest="reading", action="append", default=[], metavar="NAME=VALUE",
        help="another argument of workbench.load; may be repeated")  # fmt: skip


def _add_shared(parser: ArgumentParser) -> Callable[..., Any]:
    _add_problem(parser)
    add = parser.add_argument_group("the run").add_argument
    add("--time-limit", type=float, metavar="S", help="in seconds")
    add(
        "--tolerance", type=_share, metavar="T", help="stop at this proved gap, such as 0.01 or 1%%"
    )
    add("--memory-limit", type=float, metavar="GIB", help="default: half the machine's memory")
    add("--threads", type=int, metavar="N", help="share the run among N threads")
    add("--workers", type=int, metavar="N", help="or among N processes of this machine")
    add("--scheduler", metavar="ADDRESS", help="or among the workers of this Dask scheduler")
    add("--solver", metavar="NAME", help="highs (default), gurobi or pyomo:NAME")
    add("--seed", type=int, metavar="N", help="of a heuristic search")
    add("--option", action="append", default=[], metavar="NAME=VALUE",
        help="another option of the method, such as ng_size=4; may be repeated")  # fmt: skip
    return add


def _add_outputs(parser: ArgumentParser, picture: str, table: str) -> Callable[..., Any]:
    add = parser.add_argument_group("the result").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--quiet", action="store_true", help="show no progress")
    add("--plot", metavar="FILE", help=f"draw {picture}, as .png, .svg or .pdf")
    add("--csv", metavar="FILE", help=f"write {table}")
    add("--excel", metavar="FILE", help="write a workbook with a summary and the timetables")
    add("--geojson", metavar="FILE", help="write the routes for a map, given lat and lon")
    return add


def assigned(flag: str, pairs: list[str], reserved: Collection[str]) -> dict[str, Any]:
    """The values of a repeated NAME=VALUE flag."""
    values = {}
    for pair in pairs:
        name, sign, text = pair.partition("=")
        name = name.strip().replace("-", "_")
        if not sign or not name:
            raise wb.InputError(f"{flag} takes NAME=VALUE, not {pair!r}")
        if name in reserved:
            raise wb.InputError(f"{flag} cannot set {name}: see --help")
        values[name] = _value(text.strip())
    return values


def _value(text: str) -> Any:
    """JSON if it is that, True, False and None too, a list if it has commas, and else text."""
    try:
        return json.loads({"True": "true", "False": "false", "None": "null"}.get(text, text))
    except (ValueError, RecursionError):
        return [_value(each) for each in _names(text)] if "," in text else text


def _share(text: str) -> float:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a share, such as 0.01 or 1%") from None


def _amount(text: str) -> float | str:
    """A number, or text with a unit for `load` to read."""
    try:
        return float(text)
    except ValueError:
        return text


def as_flags(message: str) -> str:
    """The arguments of `load` that a message suggests, as they are typed on the command line."""

    def columns(match: re.Match[str]) -> str:
        pairs = json.loads(match[1]).items()
        return " ".join(f"--column {json.dumps(f'{k}={v}', ensure_ascii=False)}" for k, v in pairs)

    text = r'"(?:[^"\\\n]|\\["\\nt])*"'
    message = re.sub(rf"columns=(\{{{text}: {text}(?:, {text}: {text})*\}})", columns, message)
    return re.sub(r"(?<=ive )depot=", "--depot ", message)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
