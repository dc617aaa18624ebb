import pytest

from workbench.widgets import Ablation


@pytest.fixture
def ablation(client):
    widget = Ablation({"<b>$1$</b>": "R101_C1_12", "lost": "no such name"}, client=client)
    for name, tick in widget.techniques.items():
        tick.value = name in ("gap", "valid")
    return widget


def test_run_returns_at_once_and_then_shows_each_setting(ablation):
    assert "6 settings on 2 instances: 12 runs" in ablation.status.value
    ablation.run_button.click()
    assert ablation.run_button.disabled
    ablation.wait()
    assert "Done: 6 proved, 6 failed" in ablation.status.value
    assert "no such name" in ablation.status.value
    assert all(text in ablation.table.value for text in ("only gap", "without valid", ".tex"))
    assert "&lt;b&gt;" in ablation.table.value
    assert (ablation.runs.gap_use_pct > 0).any()
    assert not ablation.run_button.disabled


def test_stop_keeps_what_has_ended(ablation):
    ablation.run_button.click()
    ablation.stop_button.click()
    ablation.wait()
    assert "Stopped" in ablation.status.value
    assert "not run" in set(ablation.runs.status)
    assert not ablation.run_button.disabled


def test_nothing_runs_without_a_technique(ablation):
    for tick in ablation.techniques.values():
        tick.value = False
    ablation.start()
    ablation.wait()
    assert ablation.runs is None
    assert ablation.run_button.disabled
    assert "Tick at least one" in ablation.status.value
