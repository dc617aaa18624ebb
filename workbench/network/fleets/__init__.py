"""Several kinds of vehicle: a network and a count row for each.

fleet.py      the kinds as arrays, and what a route of one of them costs
networks.py   each kind as the labeling sees it, and one network that relaxes them all
ranges.py     the least and the most that a plan can cost
limited.py    pricing for a kind that the plain labeling cannot hold
branching.py  splits on the number of a kind, and on which kind serves a customer
compositions.py  splits on the numbers of all kinds at once, before any LP
oracle.py     prices every kind, and adds the count rows
warm_up.py    compiles what a fleet needs
"""
