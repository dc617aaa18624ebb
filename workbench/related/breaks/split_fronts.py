"""The split with breaks: each route offers its whole front, so a giant tour gives many plans."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Indices, Ints
from workbench.core.jit import copy, helper, kernel
from workbench.related.breaks.labels import BREAK, DRIVING, MARK, PARENT, WORKING, merge, put

# Here a label ends with a point of its last route, and the vehicles that it uses.
_POINT, _VEHICLES = BREAK, MARK
_SLACK = 4  # a list may grow to this many times the cap before it is thinned


class Piece(NamedTuple):
    """A route of the customers `tour[first:end]`, with a list of labels as its front."""

    first: int
    end: int
    front: Indices


def combine(
    pieces: Sequence[Piece], allowed: Sequence[int], cap: int
) -> list[list[tuple[Piece, int]]]:
    """The non-dominated ways to cover a tour, each as pieces with a point of their front.

    Pieces come by increasing end. `allowed[j]` is the most vehicles for the first j customers; all
    zeros mean that vehicles are not counted. A position keeps about `cap` labels.
    """
    sizes = [len(piece.front) for piece in pieces]
    offsets = np.cumsum([0, *sizes])
    spans = np.array([piece[:2] for piece in pieces], np.int64)
    points = np.concatenate([piece.front for piece in pieces])
    counts = max(allowed) + 1
    room = len(allowed) * (cap + 2 * counts) + counts * _SLACK * cap
    labels = np.empty((room, 5), np.int32)
    lists = np.empty((3, 2 * _SLACK * cap + 2 * counts, 5), np.int32)
    begins = np.zeros(len(allowed) + 1, np.int64)
    _combine(spans, offsets, points, np.array(allowed), cap, labels, begins, lists)
    owners = [(piece, at) for piece, size in zip(pieces, sizes, strict=True) for at in range(size)]
    parents, chosen = labels[: begins[-1], [PARENT, _POINT]].T.tolist()
    covers = []
    for label in range(begins[-2], begins[-1]):
        cover = []
        while label:
            cover.append(owners[chosen[label]])
            label = parents[label]
        covers.append(cover[::-1])
    return covers


@kernel
def _combine(
    spans: Ints,
    offsets: Ints,
    points: Indices,
    allowed: Ints,
    cap: int,
    labels: Indices,
    begins: Ints,
    lists: Indices,
) -> None:
    """The labels of position j become `labels[begins[j]:begins[j + 1]]`, a list for each fleet."""
    kept, offered, merged = lists[0], lists[1], lists[2]
    put(labels[0], 0, 0, 0, 0, 0)
    begins[1], step, end = 1, min(allowed[-1], 1), 0
    for position in range(1, len(allowed)):
        first, size, stored = end, 0, begins[position]
        while end < len(spans) and spans[end, 1] == position:
            end += 1
        # `kept` carries over, so a label also yields to those with fewer vehicles.
        for used in range(step, allowed[position] + 1):
            for piece in range(first, end):
                low, high = begins[spans[piece, 0]], begins[spans[piece, 0] + 1]
                while low < high and labels[low, _VEHICLES] < used - step:
                    low += 1
                count = _same_fleet(labels, low, high, used - step) - low
                for point in range(offsets[piece], offsets[piece + 1] if count else 0):
                    for at in range(count):
                        driving = labels[low + at, DRIVING] + points[point, DRIVING]
                        working = labels[low + at, WORKING] + points[point, WORKING]
                        put(offered[at], driving, working, low + at, point, used)
                    size = merge(kept[:size], offered[:count], merged)
                    kept, merged = merged, kept
                    size = _thin(kept, 0, size, 0, _SLACK * cap)
            is_last = position == len(allowed) - 1
            for label in kept[:size]:
                if used == (allowed[position] if is_last else label[_VEHICLES]):
                    copy(labels[stored], label)
                    labels[stored, _VEHICLES], stored = used, stored + 1
        low, total = begins[position], stored - begins[position]
        begins[position + 1] = low
        while low < stored:
            high = _same_fleet(labels, low, stored, labels[low, _VEHICLES])
            share = max(2, cap * (high - low) // total)
            begins[position + 1], low = _thin(labels, low, high, begins[position + 1], share), high


@helper
def _same_fleet(labels: Indices, at: int, end: int, used: int) -> int:
    while at < end and labels[at, _VEHICLES] == used:
        at += 1
    return at


@helper
def _thin(labels: Indices, low: int, high: int, to: int, cap: int) -> int:
    """Move at most `cap` evenly spread labels down to `to`, with both extremes. Return the end."""
    size = min(high - low, cap)
    if to < low or size < high - low:
        for at in range(size):
            copy(labels[to + at], labels[low + at * (high - low - 1) // max(size - 1, 1)])
    return to + size
