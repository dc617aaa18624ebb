"""Model solutions to lesson 3."""


def reduced_cost(pattern, prices):
    return 1 - sum(count * price for count, price in zip(pattern, prices, strict=True))


def most_worth(widths, prices, roll):
    best = [0]
    for room in range(1, roll + 1):
        pieces = zip(widths, prices, strict=True)
        best.append(max((p + best[room - w] for w, p in pieces if w <= room), default=0))
    return best[roll]


bound = 50 / 1.25
