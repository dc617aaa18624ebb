import pytest

from workbench.parallel import dispatch


@pytest.fixture
def overhear(monkeypatch):
    """Calls a function with each event, just before the caller handles it."""
    handle = dispatch._Dispatcher._handle

    def install(listener):
        monkeypatch.setattr(
            dispatch._Dispatcher, "_handle", lambda self, e: (listener(e), handle(self, e))
        )

    return install
