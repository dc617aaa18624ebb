"""Good plans along the whole front, without proof.

draft.py       a plan that is being edited
routes.py      what a route costs: plain_routes.py for one kind, fleet_routes.py for a fleet
moves.py       ruin and recreate, exchanging two arcs, borrowing a route
archive.py     the non-dominated plans, to which every draft is offered
annealing.py   the kernel: one episode after another
episodes.py    where on the front each episode works, and for how long
search.py      owns the arrays, and speaks to the methods
"""
