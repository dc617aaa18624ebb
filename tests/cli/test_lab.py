import subprocess

import pytest

from workbench import InputError
from workbench.cli import lab
from workbench.core.files import shipped


def test_copies_every_notebook_and_keeps_the_users_edits(tmp_path, capsys):
    arguments = ["--folder", str(tmp_path), "--copy-only"]
    assert lab.main(arguments) == 0
    source = shipped("notebooks")
    lessons = [path.relative_to(source) for path in source.glob("learn/*.ipynb")]
    assert len(lessons) == 14 and (tmp_path / "learn/course/__init__.py").exists()

    (tmp_path / "start.ipynb").write_text("my edits")
    (tmp_path / lessons[0]).unlink()
    assert lab.main(arguments) == 0
    assert (tmp_path / "start.ipynb").read_text() == "my edits"
    assert all((tmp_path / each).read_bytes() == (source / each).read_bytes() for each in lessons)
    assert capsys.readouterr().out.endswith("(1 file copied)\n")


def test_copies_of_read_only_files_can_be_edited_and_checkpoints_stay_behind(tmp_path):
    source = tmp_path / "source"
    (source / ".ipynb_checkpoints").mkdir(parents=True)
    (source / ".ipynb_checkpoints" / "old.ipynb").touch()
    (source / "new.ipynb").touch(0o444)
    assert lab.copy_missing(source, tmp_path / "target") == 1
    assert (tmp_path / "target" / "new.ipynb").stat().st_mode & 0o200


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match=r"taken.*--folder"):
        lab.main(["--folder", str(tmp_path / "taken"), "--copy-only"])


def test_other_options_and_the_exit_status_belong_to_jupyterlab(tmp_path, monkeypatch):
    started, popen = [], subprocess.Popen

    def fake(command, cwd):
        started.append((command, cwd))
        return popen([command[0], "-c", "raise SystemExit(3)"])

    monkeypatch.setattr(subprocess, "Popen", fake)
    assert lab.main(["--folder", str(tmp_path), "--port=9999"]) == 3
    ((command, folder),) = started
    assert command[2] == "jupyterlab" and command[-1] == "--port=9999" and folder == tmp_path
