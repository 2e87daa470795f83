"""What a simulated script writes, and files as editors save them."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from deploying import fill, held
from PIL import Image

from ledsink_host import Simulator
from ledsink_host.cli import main

MINE = {"notes.txt": b"mine", "data/old.csv": b"1,2"}
LIGHT = """
from ledsink import HX5020, SPIBus
leds = HX5020(SPIBus(sdi=3, clk=2, le=5), oe=6)
leds.write(b"\\1\\0")
import time; time.sleep(0.1)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    fill(tmp_path / "sign", MINE)
    monkeypatch.chdir(tmp_path / "sign")
    return tmp_path / "sign"


def run(folder, source, runtime="micropython"):
    """Return the script's globals, and what it wrote. Its folder must be as it was."""
    (folder / "a.py").write_text(source)
    before = held(folder.parent)
    try:
        with Simulator(runtime) as sim:
            names = sim.run(folder / "a.py")
    finally:
        assert (held(folder.parent), Path.cwd()) == (before, folder)
    return names, {p.relative_to(folder).as_posix(): c for p, c in sim.written.items()}


@pytest.mark.parametrize("runtime", ["micropython", "blinka"])
@pytest.mark.parametrize(
    "source, written",
    [
        ("f = open('notes.txt', 'a'); f.write('!'); f.close()", {"notes.txt": b"mine!"}),
        ("import os; os.rename('notes.txt', 'b')", {"notes.txt": None, "b": b"mine"}),
        ("import pathlib; pathlib.Path('notes.txt').write_text('x')", {"notes.txt": b"x"}),
        (
            "import pathlib; (pathlib.Path(__file__).resolve().parent / 'notes.txt').unlink()",
            {"notes.txt": None},
        ),
        ("import shutil; shutil.rmtree('data')", {"data/old.csv": None}),
        ("import numpy; numpy.uint8([7]).tofile('data/old.csv')", {"data/old.csv": b"\7"}),
        (
            f"import subprocess; python = {sys.executable!r}\n"
            "subprocess.run([python, '-c', 'open(\"notes.txt\", \"w\")'])",
            {"notes.txt": b""},
        ),
    ],
)
def test_every_module_writes_to_a_copy(folder, runtime, source, written):
    assert run(folder, source, runtime)[1] == written


@pytest.mark.parametrize("runtime", ["micropython", "blinka"])
@pytest.mark.parametrize("call", ["unlink()", "write_text('x')", "rename('b')", "touch()"])
def test_the_original_cannot_be_reached_by_its_full_path(folder, runtime, call):
    with pytest.raises(PermissionError, match="only its own folder"):
        run(folder, f"import pathlib; pathlib.Path({str(folder / 'notes.txt')!r}).{call}", runtime)


def test_a_link_leads_to_no_original(folder):
    fill(folder.parent, {"other/kept.txt": b"kept"})
    (folder / "link").symlink_to(folder.parent / "other")
    assert run(folder, "open('link/kept.txt', 'w').close()")[1] == {"link/kept.txt": b""}


def test_a_script_finds_what_it_wrote_and_what_was_too_large_to_copy(folder, monkeypatch):
    monkeypatch.setattr("ledsink_host.sim.program.mirror._MOST_BYTES", 1000)
    fill(folder, {"film.leds": bytes(2000), "log": bytes(2000)})
    source = """
import os
with open("update.py", "w") as file: file.write("N = 7")
with open("log", "ab") as file: file.write(b"!")
os.remove("notes.txt")
import update
x = update.N, os.listdir(), len(open("film.leds", "rb").read()), os.stat("log")[6]
"""
    names = ["a.py", "data", "film.leds", "log", "update.py"]
    assert run(folder, source)[0]["x"] == (7, names, 2000, 2001)


@pytest.mark.parametrize("boot", ["", "# storage.remount('/')", "storage.remount('/', True)"])
@pytest.mark.parametrize(
    "write",
    [
        "open('a', 'w')",
        "import os; os.remove('notes.txt')",
        "import shutil; shutil.copy('notes.txt', 'b')",
    ],
)
def test_circuitpythons_drive_is_read_only(folder, boot, write):
    (folder / "boot.py").write_text(boot)
    with pytest.raises(OSError, match="Read-only.*storage.remount"):
        run(folder, write, "circuitpython")
    (folder / "boot.py").write_text("import storage\nstorage.remount('/', readonly=False)")
    assert run(folder, write, "circuitpython")[1]


def test_a_picos_flash_fills(folder):
    source = "for i in range(%d):\n    with open('log', %r) as file: file.write(bytes(100_000))"
    assert len(run(folder, source % (30, "wb"))[1]["log"]) == 100_000
    with pytest.raises(OSError, match="holds only 1408 KB"):
        run(folder, source % (15, "ab"))


def test_the_command_says_where_the_written_files_are(folder, capsys):
    source = "import os; os.remove('notes.txt')\nwith open('/data/old.csv', 'w') as f: f.write('3')"
    (folder / "a.py").write_text(source + LIGHT)
    assert main(["sim", "a.py", "--seconds", "0.1"]) == 0
    said = capsys.readouterr().err
    assert held(Path(re.search("wrote data/old.csv, .*: (.*)", said)[1])) == {"data/old.csv": b"3"}
    assert "removed notes.txt, but only from a copy" in said
    assert held(folder).items() > MINE.items()


@pytest.mark.parametrize("name", ["cat.gif", "cat.png"])
def test_a_preview_keeps_a_picture_of_its_name_and_replaces_a_preview(folder, name):
    Image.new("RGB", (9, 9), "red").save(name)
    original = Path(name).read_bytes()
    Path("a.py").write_text(LIGHT)
    for _ in range(2):
        assert main(["sim", "a.py", "--out", name, "--seconds", "0.1"]) == 0
    assert [path.read_bytes() for path in folder.glob("*.bak")] == [original]


def test_a_run_that_fails_replaces_nothing(folder, capsys):
    Path("a.py").write_text(LIGHT)
    arguments = ["sim", "a.py", "--out", "a.png", "--vcd", "a.vcd", "--seconds", "0.2"]
    assert main(arguments) == 0
    Path("a.py").write_text(LIGHT.replace("\\1", "\\7") + "1 / 0")
    before = held(folder)
    assert main(arguments) == 1
    assert held(folder).items() > before.items()
    assert held(folder).keys() - before.keys() == {"a.failed.png", "a.failed.vcd"}
    assert main(["sim", "a.py", "--out", "b.png", "--vcd", "./b.png"]) == 1
    assert "both name b.png" in capsys.readouterr().err


@pytest.mark.parametrize(
    "encoding, words",
    [
        ("utf-8", ""),
        ("utf-8-sig", "BOM that starts"),
        ("cp1252", "line 2 of"),
        ("utf-16", "UTF-16"),
    ],
)
@pytest.mark.parametrize("name", ["a.py", "words.py", "settings.toml"])
def test_a_file_as_editors_save_it_runs_and_a_boards_trouble_is_named(
    folder, encoding, words, name
):
    texts = {
        "a.py": "import os, words\r\nx = 'é', words.WORD, os.getenv('WORD')\r\n",
        "words.py": "# é\r\nWORD = 'é'\r\n",
        "settings.toml": '# é\r\nWORD = "é"\r\n',
    }
    fill(folder, {n: text.encode(encoding if n == name else "utf-8") for n, text in texts.items()})
    with Simulator("circuitpython") as sim:
        assert sim.run("a.py")["x"] == ("é",) * 3
    assert [name in note and words in note for note in sim.notes] == [True] * bool(words)


def test_an_accent_in_a_comment_is_no_trouble_and_one_in_data_is_named(folder):
    fill(folder, {"a.py": b"# caf\xe9\nopen('menu.txt').read()", "menu.txt": b"caf\xe9"})
    with Simulator() as sim, pytest.raises(UnicodeError):
        sim.run("a.py")
    assert ["line 1 of menu.txt" in note for note in sim.notes] == [True]


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_a_console_with_a_narrow_code_page(folder, encoding):
    Path("дом.py").write_text("print('дом')" + LIGHT, "utf-8")
    code = "from ledsink_host.cli import main; raise SystemExit(main())"
    command = [sys.executable, "-c", code, "sim", "дом.py", "--seconds", "0.1"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding}
    )
    assert done.returncode == 0, done.stderr
    shown = done.stdout.decode(encoding)
    assert "\\u0434" in shown and "\x1b[" in shown and "\\u2580" not in shown


def test_a_fault_of_ours_is_one_line(monkeypatch, capsys):
    monkeypatch.delenv("LEDSINK_TRACEBACK")
    monkeypatch.setattr("ledsink_host.commands.calc._report", lambda options: 1 / 0)
    assert main(["calc", "hx5020"]) == 70
    assert re.fullmatch(r"ledsink: .*ZeroDivisionError.*\n", capsys.readouterr().err)


def test_a_stuck_script_is_stopped_where_ctrl_c_is_ignored(folder, monkeypatch, capsys):
    import signal

    monkeypatch.setattr("ledsink_host.sim.program.failures.STALL_S", 0.3)
    Path("a.py").write_text("import threading; threading.Event().wait(20)")
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        assert main(["sim", "a.py"]) == 1
        assert signal.getsignal(signal.SIGINT) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGINT, usual)
    assert "stuck in a call" in capsys.readouterr().err
