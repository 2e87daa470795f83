"""lib/ as a board sees it: real compilers, and a real MicroPython."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import mpy_cross
import pytest
import released
from support import ROOT, plain_panel

from ledsink_host import Simulator, boardfiles
from ledsink_host.boards.precompile import precompile

LIBRARY = boardfiles.library()
MICROPYTHON = shutil.which(
    "micropython", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
)
needs_micropython = pytest.mark.skipif(
    not MICROPYTHON, reason="install MicroPython's unix port as `micropython`"
)


def run(*command):
    """Run a Python that has lib/ on its path, and return all that it printed."""
    environment = os.environ | dict.fromkeys(("MICROPYPATH", "PYTHONPATH"), str(ROOT / "lib"))
    result = subprocess.run(command, env=environment, cwd=ROOT / "lib", capture_output=True)
    return (result.stdout + result.stderr).decode()


@pytest.mark.parametrize("release", [2, 3], ids=["1.22", "1.23 on"])
@pytest.mark.parametrize("name, architecture", [("armv6m", 4), ("xtensawin", 10), ("rv32imc", 11)])
def test_all_of_it_compiles(release, name, architecture):
    old = Path(mpy_cross.mpy_cross).parent / "archive/v1.22.0"
    if release == 2 and (name == "rv32imc" or not old.exists()):
        pytest.skip("no such compiler")
    examples = {path.name: path.read_bytes() for path in ROOT.glob("examples/*.py")}
    files = LIBRARY | boardfiles.starters() | boardfiles.checks() | examples
    left = [
        n for n in precompile(files, 6 | release << 8 | architecture << 10) if n.endswith(".py")
    ]
    assert left == ["lib/ledsink/planes/_thumb.py"] * (name != "armv6m")


@needs_micropython
@pytest.mark.parametrize(
    "script, printed",
    [
        ("tests/test_datasheet.py", "ok"),
        ("tests/test_drawing.py", "ok"),
        ("tests/test_identify.py", "ok"),
        ("tests/test_text.py", "ok"),
        ("tests/test_kernels.py", "ok: viper"),
        ("tests/test_chain_kernels.py", "ok: viper"),
        ("host_tests/on_micropython.py", "ok"),
    ],
)
def test_on_a_real_micropython(script, printed):
    assert run(MICROPYTHON, ROOT / script) == printed + "\n"


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_the_checks_that_need_a_board(runtime, tmp_path, capsys):
    config = boardfiles.starters()["panel_config.py"].replace(b"SDO = None", b"SDO = 14")
    for name, content in (boardfiles.checks() | {"panel_config.py": config}).items():
        (tmp_path / name).write_bytes(content)
    with Simulator(runtime) as sim:
        leds = sim.attach(plain_panel(64, 32, 16, sdo=14))
        sim.run(tmp_path / "test_loopback.py")
        assert not leds.light().any()
        sim.run(tmp_path / "test_panel.py")
        assert leds.light()[0].all()
    assert capsys.readouterr().out == "ok: 4 chips\nok: pio engine at depth 8\n"


def test_a_star_import_gives_every_class():
    wanted = set(re.findall(r" as (\w+)", (ROOT / "lib/ledsink/__init__.pyi").read_text()))
    code = "from ledsink import *; print(*[n for n in dir() if n[0] != '_'])"
    for python in filter(None, (sys.executable, MICROPYTHON)):
        assert set(run(python, "-c", code).split()) == wanted > {"Panel"}


@needs_micropython
def test_set_up_code_is_released_and_comes_back():
    code = """
import sys
from ledsink import Layout, _core
for _ in range(2):
    wall = Layout.named("z8", 32, 16, scan=4).tile(2)
    print("ledsink.layout._walls" in sys.modules, end=" ")
    _core.release_setup()
    print(wall.place(40, 0), [name for name in sys.modules if "layout." in name])
"""
    assert run(MICROPYTHON, "-c", code) == "True (0, 0, 88) []\n" * 2


def viper_hazards(source):
    """Yield each index that the viper of MicroPython 1.26 and 1.27 would corrupt.

    It keeps a function's first three variables in registers, and scales such an index in place.
    """
    for function in ast.walk(ast.parse(source)):
        if "micropython.viper" not in map(ast.unparse, getattr(function, "decorator_list", ())):
            continue
        nodes = [node for node in ast.walk(function) if hasattr(node, "lineno")]
        nodes.sort(key=lambda node: (node.lineno, node.col_offset))
        stored = [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
        variables = list(dict.fromkeys([each.arg for each in function.args.args] + stored))
        text = ast.unparse(function)
        bytewise = re.findall(r"(\w+)(?:: | = )ptr8\b", text)
        wide = set(re.findall(r"(\w+)(?:: | = )(?:ptr16|ptr32)\b", text))
        for node in nodes:
            if isinstance(node, ast.Subscript):
                index = re.sub(r"^u?int\((\w+)\)$", r"\1", ast.unparse(node.slice))
                base = ast.unparse(node.value)
                objects = [a.arg for a in function.args.args if not a.annotation]
                safe = base in bytewise + objects + re.findall(r"(\w+) = \w+\.\w+\n", text)
                if index in variables[:3] and (base in wide or not safe):
                    yield ast.unparse(node)


def test_no_viper_index_lives_in_a_register():
    hung = released.files("4243dd1")["lib/ledsink/panel/_power_viper.py"]
    assert list(viper_hazards(hung)) == ["words[pixels]"]
    assert [(n, each) for n, source in LIBRARY.items() for each in viper_hazards(source)] == []


def test_a_chain_never_loads_the_panel_code():
    code = "import sys; from ledsink import HX5020, HX5042, SPIBus; print(*sys.modules)"
    loaded = run(sys.executable, "-c", code)
    assert "ledsink.chain" in loaded
    assert not re.search(r"ledsink\.(panel|engine|planes|layout)", loaded)


def test_package_json_lists_the_library():
    package = json.loads((ROOT / "package.json").read_text())
    assert package["version"] == __import__("ledsink").__version__
    assert package["urls"] == [[name.removeprefix("lib/"), name] for name in sorted(LIBRARY)]
