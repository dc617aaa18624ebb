"""Matches the labels of a matrix to the stops."""

from collections.abc import Hashable, Iterable, Mapping, Sequence

from workbench.reading.roles import remedy
from workbench.reading.text import Origin, label_of, shown


class Stops:
    """The stops by their ids, and by any other column that tells them apart."""

    def __init__(
        self, ids: Sequence[Hashable], others: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        self.ids = ids
        self._namings: dict[str | None, Sequence[str]] = {None: list(map(label_of, ids))}
        self._namings.update((others or {}).items())
        #: The other column whose cells a matrix has as its labels, if one does.
        self.column: str | None = None

    def __len__(self) -> int:
        return len(self.ids)

    def nodes(self, labels: Iterable[object]) -> list[int | None]:
        """Under the naming that fits best. Letter case counts only where it tells stops apart."""
        texts, readings = [label_of(label) for label in labels], {}
        for column, names in self._namings.items():
            fold = str.casefold if len(set(map(str.casefold, names))) == len(names) else str
            nodes = {fold(name): node for node, name in enumerate(names)}
            readings[column] = [nodes.get(fold(text)) for text in texts]
        best = max(readings, key=lambda column: len(set(readings[column]) - {None}))
        if len(set(readings[best]) - {None}) == len(self):
            self.column = best
        return readings[best]

    def are_among(self, labels: Iterable[object]) -> bool:
        return len(set(self.nodes(labels)) - {None}) == len(self)

    def order(self, origin: Origin, labels: list[tuple[int, object]]) -> list[int] | None:
        """Where each stop stands among labels with their lines. None if they merely count."""
        texts = [label_of(label) for _, label in labels]
        nodes = self.nodes(texts)
        if not self.are_among(texts) and len(texts) == len(self):
            for form, first in (("{}", 0), ("{}", 1), ("V{}", 1), ("X{}", 1)):
                if texts == [form.format(first + k) for k in range(len(self))]:
                    return None
        for column, names in self._namings.items() if self.column is None else ():
            if set(names) == set(texts) and names != self._namings[None]:
                instead = remedy({column: "id"})
                origin.note(
                    f"the labels are taken as ids; if they are those of {column!r}: {instead}"
                )
        places: dict[int, int] = {}
        for place, ((line, label), node) in enumerate(zip(labels, nodes, strict=True)):
            if node in places or (node is None and len(labels) == len(self)):
                raise origin.error(
                    f"the label {shown(label)} "
                    f"{'is not the id of a stop' if node is None else 'appears twice'}; the matrix "
                    f"must be {len(self)} by {len(self)}, with or without the ids as labels",
                    line if line >= 0 else None,
                )
            places |= {} if node is None else {node: place}
        for node in sorted(set(range(len(self))) - places.keys()):
            raise origin.error(f"the stop {self.ids[node]!r} is not among the matrix's labels")
        note_strangers(origin, [t for t, node in zip(texts, nodes, strict=True) if node is None])
        return [places[node] for node in range(len(self))]


def note_strangers(origin: Origin, labels: list[str]) -> None:
    if labels:
        names = ", ".join(map(shown, sorted(labels)[:5])) + ", ..." * (len(labels) > 5)
        origin.note(f"the matrix has places that are not stops, and are left out: {names}")
