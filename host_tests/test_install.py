"""The wheel must work from any folder, with no checkout in sight."""

import os
import subprocess
import sys
import zipfile

from support import ROOT

from ledsink_host import boardfiles


def test_the_wheel_holds_the_command_the_board_files_and_the_demo(tmp_path):
    build = [sys.executable, "-I", "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    site, drive = tmp_path / "site", tmp_path / "drive"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    assert "ledsink = ledsink_host.cli:main" in next(site.glob("*/entry_points.txt")).read_text()
    drive.mkdir()
    code = f"""
from ledsink_host import boardfiles, cli
assert boardfiles.HOME.is_relative_to({str(site)!r})
assert list(boardfiles.checks()) == {list(boardfiles.checks())}
assert cli.main(["sim", "--out", "a.png", "--seconds", "0.05"]) == 0
assert cli.main(["deploy", "--drive", "drive"]) == 0
"""
    environment = os.environ | {"PYTHONPATH": str(site)}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=True)
    for name, content in (boardfiles.library() | boardfiles.starters()).items():
        assert (drive / name).read_bytes() == content
