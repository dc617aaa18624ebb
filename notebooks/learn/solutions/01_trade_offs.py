"""Model solutions to lesson 1."""


def non_dominated(points):
    return [p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)]


tie = 30 / 40  # 10 w + 50 (1 - w) = 20
letter = "b"
