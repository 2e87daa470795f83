"""`ledsink deploy` and `selftest`, through the real mpremote, against emulated firmware."""

import sys
from unittest import mock

import deploying
import mpremote.main
import pytest
from console import serve
from deploying import saved
from support import ROOT, image_of, plain_panel

from ledsink_host import boardfiles
from ledsink_host.boards.serial_board import SerialBoard, connect
from ledsink_host.cli import main
from ledsink_host.firmware.pico import Pico

pytestmark = pytest.mark.firmware
backups = deploying.backups


def bare_pico(files):
    pico = Pico(image_of("micropython"), files)
    pico.exact = False
    return pico


def test_deploy_is_broken_off_undone_and_then_passes_the_selftest(monkeypatch, capsys, tmp_path):
    pico = bare_pico({"main.py": b"# mine", "lib/ledsink/chain.py": b"stale"})
    leds = pico.attach(plain_panel(64, 32, 16))
    write, allowed = SerialBoard.write, iter(range(10))

    def write_until_ctrl_c(board, path, content):
        if next(allowed, None) is None:
            board.run(f"f = open({path!r}, 'wb'); f.write('broken')")
            board._transport.exec_raw_no_follow("while True: pass")
            with mock.patch.object(board._transport, "exec_raw", side_effect=KeyboardInterrupt):
                board.run("pass")
        write(board, path, content)

    with serve(pico) as port:
        with monkeypatch.context() as patch:
            patch.setattr(SerialBoard, "write", write_until_ctrl_c)
            assert main(["deploy", "--port", port]) == 130
        assert "Nothing was changed" in capsys.readouterr().err
        with connect(port) as board:
            assert sorted(board.digests(["lib", "main.py"])) == ["lib/ledsink/chain.py", "main.py"]
        assert main(["deploy", "--port", port]) == 0
        assert " 0 were up to date.\nKept the board's own main.py" in capsys.readouterr().out
        assert main(["selftest", "--port", port]) == 0
        assert "ok: thumb viper" in capsys.readouterr().out
        assert main(["deploy", "--port", port, "--force"]) == 0
        assert "Copied 2 files" in capsys.readouterr().out  # main.py, and the boot.py left out
    assert saved(tmp_path)["main.py"] == b"# mine"
    assert saved(tmp_path)["lib/ledsink/chain.py"] == b"stale"
    before = leds.light()
    assert pico.run(3, lambda: (leds.light() - before)[5:].any())  # the demo has started
    listing = pico.exec("import os; print(*os.listdir('lib/ledsink'))").split()
    assert "chain.mpy" in listing
    assert not [name for name in listing if name.endswith((".py", ".part"))]
    assert leds.dark


def test_a_full_board_and_a_bare_one(capsys):
    with serve(bare_pico({"big": bytes(1_330_000)})) as port:
        assert main(["selftest", "--port", port]) == 1
        assert "Run `ledsink deploy`" in capsys.readouterr().err
        assert main(["deploy", "--port", port]) == 1
        assert "is full" in capsys.readouterr().err


def test_circuitpython_takes_files_at_its_repl_if_it_has_no_drive(monkeypatch, capsys, tmp_path):
    """A Pico whose boot.py takes the files from USB is as an ESP32-C3 is from the start."""
    module = bytes(range(256)) * 5
    monkeypatch.setattr(boardfiles, "library", lambda: {"lib/ledsink/port/a.db": module})
    monkeypatch.setattr(boardfiles, "starters", lambda: {"code.py": b"print('demo', 6 * 7)"})
    program = b"import time\nwhile True: time.sleep(0.1)"
    with serve(Pico(image_of("circuitpython"), {"code.py": program})) as port:
        assert main(["deploy", "--port", port]) == 1
    assert "name it with --drive" in capsys.readouterr().err

    files = {"boot.py": b"import storage; storage.remount('/', False)", "code.py": program}
    pico = Pico(image_of("circuitpython"), files)
    with serve(pico) as port:
        assert main(["deploy", "--port", port, "--force"]) == 0
    assert saved(tmp_path) == {"code.py": program}
    pico.expect(b"demo 42")
    assert (
        pico.exec("print(open('lib/ledsink/port/a.db', 'rb').read().hex())") == module.hex() + "\n"
    )


def test_mip_installs_from_package_json(monkeypatch):
    pico = bare_pico({})
    with serve(pico) as port:
        command = ["mpremote", "connect", port, "mip", "install", str(ROOT / "package.json")]
        monkeypatch.setattr(sys, "argv", command)
        assert mpremote.main.main() == 0
    assert (
        pico.exec("from ledsink import Layout; print(Layout(8, 4, scan=2).place(3, 3))")
        == "(1, 1, 3)\n"
    )
