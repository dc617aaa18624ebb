"""Which row of a table is the depot."""

import re
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import NamedTuple

from workbench.inputs.options import suggestion
from workbench.reading.text import Origin, label_of
from workbench.reading.units import humps_of

_DEPOT = r"depot|deposito|depo"
_STORE = (
    rf"{_DEPOT}|warehouse|(?:zentral|haupt)?lager|entrepot|almacen|armazem|magazzino|magazijn"
    r"|magazyn|betriebshof|distribution cent(?:er|re)|dc|hub"
)
_BASE = (
    r"base|hq|headquarters?|head office|home|start|origin|yard|plant|factory|garage|terminal"
    r"|zentrale|siege|sede|baza"
)


class Depot(NamedTuple):
    node: int
    #: Which it is and why, for the problem's display.
    words: str
    #: The other depots, which are no customers either.
    others: Sequence[int] = ()


def is_depot_word(text: object) -> bool:
    return bool(re.fullmatch(rf"(?:{_STORE}|{_BASE})", _spelt(text)))


@dataclass
class Rows:
    """What the rows tell about which of them is the depot."""

    origin: Origin
    ids: Sequence[Hashable]
    lines: Sequence[int]
    #: Further columns that name or describe the rows.
    names: Sequence[Sequence[str]] = ()
    #: Whether each row has a demand or a profit, if the table gives any.
    are_served: Sequence[bool] | None = None
    #: The rows that a column marks as depots, each with that column.
    marked: dict[int, str] = field(default_factory=dict)
    id_field: str = ""
    #: The rows that a column says are no depots.
    cleared: Collection[int] = ()

    def depot(self, wanted: object = None) -> Depot:
        alike = self._alike()
        if wanted is not None:
            node = self._find(wanted)
            others = sorted({*self.marked, *self._sure(alike, node)} - {node})
            for other in others:
                self.origin.note(f"{self._title(other)} is another depot, and is left out")
            return Depot(node, f"{self._title(node)}, as given", others)
        if self.marked:
            node, column = next(iter(self.marked.items()))
            self._require_one(sorted({*self.marked, *self._sure(alike, node)}))
            return Depot(node, f"{self._title(node)}, marked in {column}")
        node, why, is_plain = self._guess(alike)
        self._require_one(sorted({node, *self._sure(alike, node)}))
        rivals = [k for k in self._called(rf"\b(?:{_STORE})\b|^(?:{_BASE})$") if k != node]
        if not is_plain or set(rivals) & set(alike):
            instead = repr(self.ids[rivals[0]]) if rivals else "..."
            message = f"{self._title(node)} is taken for the depot, {why}"
            self.origin.note(f"{message}; if it is not, give depot={instead}")
        return Depot(node, f"{self._title(node)}, {why}")

    def _guess(self, alike: list[int]) -> tuple[int, str, bool]:
        """A row, the reason, and whether it is plainly the depot."""
        labels = ["".join(humps_of(str(label)[:100])) for label in self.ids]
        for pattern in (r"depot\d*", "warehouse"):
            if called := [k for k, label in enumerate(labels) if re.fullmatch(pattern, label)]:
                return called[0], "by its name", True
        usual = self.ids.index(0) if 0 in self.ids else 0
        idle = [node for node in range(len(self.ids)) if self._may_be(node)]
        if usual in alike or usual in self._called(rf"^(?:{_BASE}|{_STORE})\b"):
            return usual, "by its name", True
        if self.ids[usual] == 0 and self.id_field and usual in idle and not self._exact():
            return usual, "by its id", True
        if alike:
            return (self._exact() or alike)[0], "by its name", bool(self._exact())
        if len(idle) == 1:
            return idle[0], "as the only row with nothing to deliver", idle == [usual]
        return usual, "as the first row", False

    def _alike(self) -> list[int]:
        """The rows whose names suggest a depot. Many a shop is called a warehouse or a hub."""
        if self.are_served:
            return self._called(rf"\b(?:{_STORE})\b")
        return self._called(rf"^(?:{_STORE})\b|(?<!home )(?<!office )\b(?:{_DEPOT})\b")

    def _exact(self) -> list[int]:
        return self._called(rf"^(?:{_DEPOT})$")

    def _sure(self, alike: list[int], chosen: int) -> list[int]:
        """Of those, the ones that must not be served."""
        if self.are_served:
            return alike
        # With no demand to go by, "Depot" and "Warehouse Bar" may be a depot and a customer.
        own = set(re.findall(rf"\b(?:{_STORE})\b", " ".join(self._texts(chosen)))) | {_DEPOT}
        return [node for node in self._called(rf"\b(?:{'|'.join(own)})\b") if node in alike]

    def _called(self, pattern: str) -> list[int]:
        search = re.compile(pattern).search
        nodes = filter(self._may_be, range(len(self.ids)))
        return [node for node in nodes if any(map(search, self._texts(node)))]

    def _texts(self, node: int) -> list[str]:
        return [_spelt(column[node]) for column in (self.ids, *self.names)]

    def _may_be(self, node: int) -> bool:
        return node not in self.cleared and not (self.are_served and self.are_served[node])

    def _require_one(self, nodes: list[int]) -> None:
        if nodes[1:] and self.ids[nodes[0]] != self.ids[nodes[1]]:
            first, second = (self.ids[node] for node in nodes[:2])
            raise self.origin.error(
                f"{first!r} and {second!r} both look like depots, and the workbench does not model "
                f"several depots. Give depot={first!r} to leave the others out, or tell depot from "
                "customer in a column called role",
                self.lines[nodes[1]],
                self.marked.get(nodes[1], self.id_field),
            )

    def _find(self, wanted: object) -> int:
        """By id, by name, as "row 4", or by position where the ids are no numbers."""
        text = label_of(wanted).strip()
        for fold in (str, str.casefold):
            for column in (self.ids, *self.names):
                found = [k for k, each in enumerate(column) if fold(label_of(each)) == fold(text)]
                if found[1:]:
                    rows = " or ".join(f"'row {self.lines[node]}'" for node in found[:3])
                    raise self.origin.error(f"several rows are called {text!r}; give depot={rows}")
                if found:
                    return found[0]
        if (row := re.fullmatch(r"(?:row|line) ?(\d{1,9})", text.lower())) and int(
            row[1]
        ) in self.lines:
            return self.lines.index(int(row[1]))
        is_position = text.isdecimal() and len(text) < 5 and int(text) < len(self.ids)
        if is_position and not isinstance(self.ids[0], Integral):
            self.origin.note(f"depot={text} is counted from 0, and is {self._title(int(text))}")
            return int(text)
        hint = suggestion(text, [str(label) for label in self.ids]) if len(self.ids) > 1 else ""
        raise self.origin.error(
            f"the depot {wanted!r} is no id, name or row like 'row {self.lines[0]}'; {hint[:200]}"
        )

    def _title(self, node: int) -> str:
        return f"{self.ids[node]!r} ({self.origin.unit} {self.lines[node]})"


def _spelt(text: object) -> str:
    return " ".join(humps_of(re.sub(r"(?<=[^\W\d])(?=\d)", " ", str(text)[:100])))
