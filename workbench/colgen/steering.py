"""What the plain column generation loop does between two rounds."""

from workbench.colgen.master import Answer, Master
from workbench.core.columns import Columns

_PIGATTI_SLACK = 0.001


class Steering:
    """Leaves the duals free, and goes on until nothing enters. One object serves one LP."""

    def start(self, master: Master) -> None:
        master.anchor(None)

    def goes_on(self, master: Master, answer: Answer, entering: Columns) -> bool:
        """Anchor the duals for the next round, if there is one.

        With nothing `entering`, exact pricing has found the answer's prices to be a bound.
        """
        return len(entering) > 0


class Slacks(Steering):
    """Charges a little for any change in the duals (Pigatti, Poggi de Aragão and Uchoa 2005)."""

    _is_anchored = True

    def goes_on(self, master: Master, answer: Answer, entering: Columns) -> bool:
        if not len(entering) and not self._is_anchored:
            return False
        self._is_anchored = self._is_anchored and len(entering) > 0
        master.anchor(answer.prices.duals if self._is_anchored else None, _PIGATTI_SLACK)
        return True
