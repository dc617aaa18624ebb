"""Real JupyterLab on loopback, started by `workbench lab`, in the system's Chromium."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from urllib.parse import quote

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

# Nothing waits this long unless it is broken: a busy machine may also have to compile the solver.
PATIENCE = 300
_SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell on the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}
_OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--expose-app-in-browser",
    "--ip=127.0.0.1",
    "--port=0",
    "--LabApp.extension_manager=readonly",
]
_IS_READY = """() => {
    window.panel = [...window.jupyterapp?.shell.widgets("main") ?? []].find(each => each.context);
    return panel?.context?.isReady && panel.sessionContext?.isReady
        && panel.sessionContext.session?.kernel?.connectionStatus === "connected";
}"""
_OUTCOME = """() => {
    const cells = [...panel.model.cells];
    const code = cells.filter(cell => cell.type === "code");
    const error = code.flatMap(cell => cell.outputs.toJSON()).find(output => output.ename);
    if (error) return `${error.ename}: ${error.evalue}`;
    return code.every(cell => cell.executionCount) && "all cells have run";
}"""


@contextmanager
def running_lab(home):
    """Yields the server's address and token. All its state is kept under `home`."""
    for name, values in _SETTINGS.items():
        file = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    token = secrets.token_hex(16)
    environment = os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / "workspaces"),
        "IPYTHONDIR": str(home / "ipython"),
    }
    launch = "import sys; from workbench.cli import main; sys.exit(main(sys.argv[1:]))"
    command = [sys.executable, "-c", launch, "lab", "--folder", home / "notebooks", *_OPTIONS]
    with (home / "log").open("w") as log:
        server = psutil.Popen(command, env=environment, stdout=log, stderr=subprocess.STDOUT)
    try:
        yield _address(server, home), token
    finally:
        with suppress(psutil.NoSuchProcess):
            for process in [*server.children(recursive=True), server]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        server.wait()


def _address(server, home):
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        for file in (home / "runtime").glob("jpserver-*.json"):
            with suppress(ValueError, OSError):  # half written, or not listening yet
                port = json.loads(file.read_text())["port"]
                socket.create_connection(("127.0.0.1", port)).close()
                return f"http://127.0.0.1:{port}"
        time.sleep(0.2)
    pytest.fail(f"JupyterLab did not start:\n{(home / 'log').read_text()}")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        found = shutil.which("chromium") or shutil.which("chromium-browser")
        yield playwright.chromium.launch(executable_path=found, timeout=1000 * PATIENCE)


def run_notebook(page, lab, path):
    """Open a notebook in a workspace of its own, run all its cells, and wait for the last."""
    address, token = lab
    page.set_default_timeout(1000 * PATIENCE)
    page.goto(f"{address}/lab/workspaces/{secrets.token_hex(4)}/tree/{quote(path)}?token={token}")
    page.wait_for_function(_IS_READY, polling=200)
    page.evaluate("() => window.jupyterapp.restored.then(() => panel.activate())")
    page.wait_for_function("() => window.jupyterapp.commands.isEnabled('notebook:run-all-cells')")
    page.evaluate("() => { window.jupyterapp.commands.execute('notebook:run-all-cells') }")
    assert page.wait_for_function(_OUTCOME, polling=200).json_value() == "all cells have run"


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture
def opened(lab):
    """A function from a notebook's path to its page, with all cells run."""
    expect.set_options(timeout=1000 * PATIENCE)
    with chromium() as browser:

        def open_notebook(path):
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            # Nothing leaves this machine: a street map stays without its tiles.
            page.route(lambda url: not url.startswith(lab[0]), lambda route: route.abort())
            run_notebook(page, lab, path)
            return page

        yield open_notebook
