"""Model solutions to lesson 11."""

from itertools import pairwise


def corners_of(points):
    return [(right[0] - 1, left[1] - 1) for left, right in pairwise(points)]


def gap_to_close(corner, w, z):
    return max(w * corner[0] + (1 - w) * corner[1] - z, 0)


letter = "c"
