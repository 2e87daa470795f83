"""The CPU time that `ledsink sim` takes on this computer. It needs no firmware image."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from rig import report

_RUNS = 3
_COMMAND = "import sys; from ledsink_host.cli import main; sys.exit(main())"
_SIGN = """
from panel_config import make_panel

with make_panel() as panel:
    panel.text("Open", 16, 12, panel.rgb(255, 128, 0))
    panel.show()
    while True:
        panel.sleep(1)
"""


def _cpu_seconds(folder: str, arguments: list[str]) -> float:
    """Run `ledsink sim` in a terminal of its own. Return its user and system time."""
    screen, terminal = os.openpty()
    before = os.times()
    command = [sys.executable, "-c", _COMMAND, "sim", *arguments]
    with subprocess.Popen(command, cwd=folder, stdout=terminal) as process:
        os.close(terminal)
        with open(screen, "rb", 0) as output, suppress(OSError):  # Linux ends it with EIO
            while output.read(1 << 16):
                pass
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    after = os.times()
    return (
        after.children_user + after.children_system - before.children_user - before.children_system
    )


def simulator(runtime: str) -> None:
    print(f"{runtime}: `ledsink sim` on this computer, the median of {_RUNS} runs")
    still = ["sign.py", "--out", "sign.png", "--seconds", "10", "--runtime", runtime]
    cases = {"Ten seconds of a still sign": still}
    if runtime == "micropython":
        cases["The demo, in a terminal"] = []
    with TemporaryDirectory() as folder:
        Path(folder, "sign.py").write_text(_SIGN)
        for label, arguments in cases.items():
            times = sorted(_cpu_seconds(folder, arguments) for _ in range(_RUNS))
            report(label, f"{times[_RUNS // 2]:.1f} CPU seconds")
