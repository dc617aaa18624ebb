"""One delivery day, as the tests of windows, depots, units and matrices vary it."""

import csv
import io
import warnings

from tests.reading.samples import load

IDS = ["Depot", "Mill", "Farm", "Shop"]
PLACES = {"id": IDS, "x": [0, 30, -30, 3], "y": [0, 40, 40, -4]}


def table(columns, places=PLACES):
    columns, text = places | columns, io.StringIO()
    csv.writer(text).writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue()


def rows(columns, places=PLACES):
    columns = places | columns
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def heard(folder, content, **options):
    """The problem, and all its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem = load(folder, content, **options)
    return problem, " | ".join(str(each.message) for each in caught)
