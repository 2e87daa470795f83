"""What a release promised: its programs, starter files, pictures, names and flags keep working."""

import json
import os
import re
import runpy
import subprocess
import sys

import numpy as np
import pytest
import released
from support import ROOT, assert_dark, assert_levels, canvas, on_wire, plain_panel, read_leds, watch

from ledsink.player import Player
from ledsink_host import Simulator, boardfiles
from ledsink_host.cli import main

FIRST = released.RELEASES[0]
every_release = pytest.mark.parametrize("commit", released.RELEASES)


def programs():
    """Each release's examples and doc snippets."""
    for commit in released.RELEASES:
        for name, content in released.files(commit).items():
            if name.startswith("examples/"):
                yield pytest.param(commit, content.decode(), id=f"{commit}-{name}")
            elif name.endswith(".md"):
                for i, code in enumerate(re.findall(r"(?s)```python\n(.*?)```", content.decode())):
                    yield pytest.param(commit, code, id=f"{commit}-{name}-{i}")


def python(tree, *arguments):
    """Run Python on the ledsink of a tree, and return what it printed."""
    path = os.pathsep.join(str(tree / part) for part in ("lib", "host"))
    command = [sys.executable, *arguments]
    environment = os.environ | {"PYTHONPATH": path}
    result = subprocess.run(command, env=environment, cwd=tree / "lib", capture_output=True)
    assert result.returncode == 0, result.stderr.decode()
    return result.stdout


@pytest.fixture(scope="module")
def picture(tmp_path_factory):
    """A version 1 picture, written by the release that brought that format."""
    tree = released.unpack(FIRST, tmp_path_factory.mktemp("first"), "lib/", "host/", "docs/demo")
    arguments = ["convert", str(tree / "docs/demo.gif"), "--out", str(tree / "picture.leds")]
    python(tree, "-c", f"from ledsink_host import cli; raise SystemExit(cli.main({arguments}))")
    return tree / "picture.leds"


@pytest.mark.parametrize("commit, code", list(programs()))
def test_its_examples_and_snippets_run(commit, code, picture, tmp_path, monkeypatch):
    monkeypatch.chdir(released.unpack(commit, tmp_path, "panel_config.py"))
    (tmp_path / "picture.leds").write_bytes(picture.read_bytes())
    (tmp_path / "program.py").write_text(code, "utf-8")
    if "Simulator" in code:
        (test,) = (f for name, f in runpy.run_path("program.py").items() if name[:5] == "test_")
        test()
        return
    on_circuitpython = re.search("import (board|displayio)", code)
    with Simulator("circuitpython" if on_circuitpython else "micropython") as sim:
        monkeypatch.setattr("builtins.input", lambda prompt: sim.sleep(1))
        sim.run("program.py", 0.07)
        assert sim.breaches == []
        assert sim.devices or not re.search(r"(Panel|make_panel|Bus)\(", code)
        assert all(leds.light().any() for leds in sim.devices)


@every_release
@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
@pytest.mark.parametrize("board", ["RP2040", "ESP32", "ESP32-S3"])
def test_its_starter_files_run(commit, runtime, board, tmp_path, monkeypatch):
    monkeypatch.chdir(released.unpack(commit, tmp_path, *boardfiles.STARTERS))
    with Simulator(runtime, board) as sim:
        sim.run("boot.py")
        assert sim.wire.levels == 1 << runpy.run_path("panel_config.py")["OE"]
    with Simulator(runtime, board) as sim:
        sim.run("main.py", 0.12)
        assert sim.devices[0].light().max(axis=(0, 1)).all()
        assert_dark(sim, sim.devices[0])
        assert sim.breaches == []


def test_a_version_1_picture_shows_whole(picture):
    _, _, delays, frames = read_leds(picture)
    with Simulator() as sim:
        leds = sim.attach(plain_panel(64, 32, 16))
        panel = runpy.run_path(str(ROOT / "panel_config.py"))["make_panel"](auto_refresh=False)
        with Player(panel, picture, plays=1) as player:
            for delay, frame in zip(delays, frames, strict=True):
                assert player.update()
                assert np.array_equal(canvas(panel), frame)
                sim.sleep(delay / 1000)
            assert not player.update()
        assert_levels(watch(sim, panel, leds), on_wire(frames[-1], 8, 2.2))


# Released functions that passed **options on, and the only keywords that worked there.
PASSED_ON = {"ledsink:Layout.tile": {"serpentine": "False", "upside_down": "None"}}


def accepts(new, old):
    """Whether every call that fits the old parameters means the same to the new."""
    by_name = {parameter[0]: parameter for parameter in new}
    for i, (name, kind, optional, default) in enumerate(old):
        if kind.startswith("VAR"):
            if not any(parameter[1] == kind for parameter in new):
                return False
        elif name not in by_name or optional and by_name[name][2:] != [True, default]:
            return False
        elif kind != "KEYWORD_ONLY" and (new[i][:2] != [name, kind]):
            return False
    known = {parameter[0] for parameter in old}
    return all(p[2] or p[1].startswith("VAR") for p in new if p[0] not in known)


@every_release
def test_its_names_arguments_and_flags_remain(commit, tmp_path):
    script, record = ROOT / "host_tests/surface.py", tmp_path / "then.json"
    record.write_bytes(python(released.unpack(commit, tmp_path, "lib/", "host/"), script))
    then, now = json.loads(record.read_bytes()), json.loads(python(ROOT, script, record))
    assert {"ledsink:Panel.show", "ledsink.player:VERSION"} < set(then["names"])
    for name, old in then["names"].items():
        new = now["names"][name]
        if name in PASSED_ON:
            old["arguments"][-1:] = [
                [k, "KEYWORD_ONLY", True, v] for k, v in PASSED_ON[name].items()
            ]
        if old.get("arguments"):
            assert accepts(new["arguments"], old["arguments"]), name
        assert new.get("settable", True) >= old.get("settable", False), name
        assert new.get("value") == old.get("value") or "value" not in old, name
    assert set(now["attributes"]) >= set(then["attributes"]) > {"Panel.depth"}
    for flag, old in then["flags"].items():
        new = now["flags"][flag]
        assert new["takes"] == old["takes"] and new["required"] <= old["required"], flag
        assert not new["choices"] or set(new["choices"]) >= set(old["choices"] or [None]), flag
    commands = {flag.split()[0] for flag in then["flags"]}
    required = {flag for flag, new in now["flags"].items() if new["required"]}
    assert {flag for flag in required if flag.split()[0] in commands} <= then["flags"].keys()


@every_release
@pytest.mark.parametrize("suffix", [".py", ".mpy"])
def test_deploy_over_it_leaves_nothing_stale(commit, suffix, tmp_path, tmp_path_factory, capsys):
    released.unpack(commit, tmp_path, "lib/", *boardfiles.STARTERS)
    for path in list(tmp_path.glob("lib/**/*.py")):
        path.rename(path.with_suffix(suffix))
    for path in list(tmp_path.glob("lib/**/*.pyi")):  # no release has deployed these
        path.unlink()
    backups = tmp_path_factory.mktemp("backups")
    assert main(["deploy", "--drive", str(tmp_path), "--backups", str(backups)]) == 0
    assert "No file of yours was touched" in capsys.readouterr().out
    held = {p.relative_to(tmp_path).as_posix(): p for p in tmp_path.glob("lib/**/*") if p.is_file()}
    assert {name: path.read_bytes() for name, path in held.items()} == boardfiles.library()
    for name, content in boardfiles.starters().items():
        assert (tmp_path / name).read_bytes() == content
