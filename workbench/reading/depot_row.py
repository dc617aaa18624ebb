"""Which row of a table is the depot."""

import re
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from numbers import Integral
from typing import NamedTuple

from workbench.core.errors import InputError
from workbench.inputs.options import suggestion
from workbench.reading.headers import key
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
#: Words that tell one depot from another.
_WHICH = (
    r"(?:\d+|[a-z]|main|central|old|new|second|start|end|(?:north|south)?(?:east|west)|north|south"
    r"|nord|sud|ost|norte|sur)"
)
_SHOPS = r"(?<!home )(?<!office )"
#: A name that may be a depot's, though many a shop is called a warehouse or a hub.
_LIKELY = rf"{_SHOPS}\b(?:{_STORE})\b|^(?:{_BASE}|end)(?: {_WHICH})*$"
#: One that can hardly be anything else.
_PLAIN = rf"(?:^(?:{_WHICH} )*(?:{_STORE})|{_SHOPS}\b(?:{_DEPOT}))(?: {_WHICH})*$"


class Depot(NamedTuple):
    node: int
    #: Which it is and why, for the problem's display.
    words: str
    #: Further depots of the problem.
    further: Sequence[int] = ()
    #: Depots that are left out, and no customers either.
    others: Sequence[int] = ()


def is_depot_word(text: object) -> bool:
    return bool(re.fullmatch(rf"(?:{_STORE}|{_BASE})", _spelt(str(text))))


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

    def depot(
        self, wanted: object = None, named: Sequence[int] = (), is_open: bool = True
    ) -> Depot:
        """`named` are the vehicles' own. They are the only ones, unless the matter `is_open`."""
        if wanted is not None:
            node, why, is_plain = self._find(wanted), "as given", True
        elif not is_open:
            node, why, is_plain = min(named), "named by a vehicle", True
        elif self.marked:
            node = next(iter(self.marked))
            why, is_plain = f"marked in {self.marked[node]}", True
        else:
            node, why, is_plain = self._guess()
        known = sorted({*self.marked, *self._fellows(node), *named} - {node})
        further = [k for k in known if k in named or (wanted is None and is_open)]
        others = [k for k in known if k not in further]
        for other in others:
            self.origin.note(f"{self._title(other)} is another depot, and is left out")
        for guessed in (k for k in further if k not in self.marked and k not in named):
            self.origin.note(
                f"{self._title(guessed)} is taken for a further depot; to leave it out give "
                f"depot={self.ids[node]!r}, or tell depot from customer in a column called role"
            )
        rivals = [k for k in self._called(_LIKELY) if k != node and k not in known]
        if rivals or not is_plain:
            message = f"{self._title(node)} is taken for the depot, {why}"
            message += f", and {self._title(rivals[0])} for a customer" if rivals else ""
            instead = repr(self.ids[rivals[0]]) if rivals else "..."
            self.origin.note(f"{message}; if it is not, give depot={instead}")
        also = f"; also {', '.join(map(self._title, further))}" * bool(further)
        return Depot(node, f"{self._title(node)}, {why}{also}", further, others)

    def node_of(self, cell: object) -> int:
        """The row that another table names, by its id or its name."""
        text = label_of(cell).strip()
        if len(found := self._named(text)) != 1:
            hint = suggestion(text, [str(label) for label in self.ids])[:200]
            raise InputError(
                f"several stops are called {text!r}"
                if found
                else f"no stop is called {text!r}; {hint}"
            )
        return found[0]

    def _named(self, text: str) -> list[int]:
        for fold in (str, str.casefold):
            for column in (self.ids, *self.names):
                found = [k for k, each in enumerate(column) if fold(label_of(each)) == fold(text)]
                if found:
                    return found
        return []

    def _guess(self) -> tuple[int, str, bool]:
        """A row, the reason, and whether it is plainly the depot."""
        labels = list(map(key, self.ids))
        for pattern in (r"depot\d*", "warehouse"):
            if called := [k for k, label in enumerate(labels) if re.fullmatch(pattern, label)]:
                return called[0], "by its name", True
        usual = self.ids.index(0) if 0 in self.ids else 0
        idle = [node for node in range(len(self.ids)) if self._may_be(node)]
        if usual in self._called(rf"{_LIKELY}|^(?:{_BASE})\b"):
            return usual, "by its name", True
        if exact := self._called(rf"^(?:{_DEPOT})$"):
            return exact[0], "by its name", True
        if self.ids[usual] == 0 and self.id_field and usual in idle:
            return usual, "by its id", True
        if called := self._called(_PLAIN if usual in idle else _LIKELY):
            return called[0], "by its name", False
        if len(idle) == 1:
            return idle[0], "as the only row with nothing to deliver", idle == [usual]
        return usual, "as the first row", False

    def _fellows(self, depot: int) -> list[int]:
        """The rows that are depots as surely as this one, and must not be served."""
        if depot not in (*self.marked, *self._called(_LIKELY)):
            return []
        words = "|".join(re.findall(rf"\b(?:{_STORE})\b", " ".join(self._texts(depot)))) or _DEPOT
        namesakes, plain = self._called(rf"{_SHOPS}\b(?:{words})\b"), self._called(_PLAIN)
        if not self.are_served:
            plain = [node for node in plain if node in namesakes]
        # "Depot York" is one beside "Depot Leeds", but "Depot Cafe" is none beside "Depot".
        is_one_of_several = depot in namesakes and depot not in plain
        return plain + namesakes * is_one_of_several

    def _called(self, pattern: str) -> list[int]:
        search = re.compile(pattern).search
        nodes = filter(self._may_be, range(len(self.ids)))
        return [node for node in nodes if any(map(search, self._texts(node)))]

    def _texts(self, node: int) -> list[str]:
        """Each also without its aside, as in "Depot (York)"."""
        texts = [str(column[node]) for column in (self.ids, *self.names)]
        return [_spelt(each) for text in texts for each in {text, text.partition("(")[0]}]

    def _may_be(self, node: int) -> bool:
        return node not in self.cleared and not (self.are_served and self.are_served[node])

    def _find(self, wanted: object) -> int:
        """By id, by name, as "row 4", or by position where the ids are no numbers."""
        text = label_of(wanted).strip()
        if (found := self._named(text))[1:]:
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


@lru_cache(2**14)
def _spelt(text: str) -> str:
    return " ".join(humps_of(re.sub(r"(?<=[^\W\d])(?=\d)", " ", text[:100])))
