"""The shape of the source: which way imports point, and that tools can follow them."""

import ast
import re
from graphlib import TopologicalSorter

import pytest
from support import ROOT

HARDWARE = "machine rp2 uctypes board busio digitalio microcontroller pwmio rp2pio rgbmatrix"
HARDWARE += " memorymap esp32 cryptolib vfs _thread"
HARDWARE += " bitmaptools busdisplay fourwire framebufferio"
# A module may import its own layer and those below it.
LAYERS = [
    "_modules",
    "wizard",
    "identify patterns player ticker pixels display ddp",
    "panel",
    "engine",
    "planes",
    "layout",
    "chain hx5042 _dimmer _channels _output",
    "bus values framebuf _draw _packed _shapes _sprites _text _font _pace fonts",
    "port datasheet",
    "_core _refusals _family _types _viper_types",
]


def modules(top):
    """Return each module's tree and package, by name."""
    found = {}
    for path in sorted(top.rglob("*.py*")):
        if path.suffix != ".pyc" and path.name != "__init__.pyi":
            parts = path.relative_to(top.parent).with_suffix("").parts
            name = ".".join(parts).removesuffix(".__init__")
            found[name] = ast.parse(path.read_text("utf-8")), parts[:-1]
    return found


LIBRARY = modules(ROOT / "lib/ledsink")
HOST = modules(ROOT / "host/ledsink_host")


def imports(name):
    """Yield each module that a module imports, at its top or in a function."""
    known = LIBRARY | HOST
    tree, package = known[name]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            home = ".".join(filter(None, (*start, node.module)))
            yield from (
                f"{home}.{a.name}" if f"{home}.{a.name}" in known else home for a in node.names
            )


def test_imports_point_one_way():
    layers = {part: i for i, layer in enumerate(LAYERS) for part in layer.split()}
    for name in set(LIBRARY) - {"ledsink"}:
        own = name.split(".")[1]
        for target in imports(name):
            top, _, rest = target.partition(".")
            assert top != "ledsink_host"
            assert top not in HARDWARE.split() or own == "port", (name, target)
            assert top != "ledsink" or layers[rest.split(".")[0]] >= layers[own], (name, target)


def test_every_import_is_a_statement_that_finds_its_module():
    for name, (tree, _) in LIBRARY.items():
        assert not re.search(r"__import__|importlib|\bexec\('(from|import)", ast.unparse(tree)), (
            name
        )
        assert {each for each in imports(name) if each.startswith("ledsink")} <= set(LIBRARY), name


def test_set_up_code_holds_no_viper():
    """An ESP32 never frees native code, so each new Panel would leak a copy of it."""
    marked = [
        text for tree, _ in LIBRARY.values() if "SETUP_ONLY = " in (text := ast.unparse(tree))
    ]
    assert marked
    assert not [text for text in marked if re.search(r"@micropython\.(viper|native)", text)]


@pytest.mark.parametrize("level", ["modules", "folders"])
def test_the_host_has_no_import_circle(level):
    def node(name):
        return name if level == "modules" else ".".join(HOST[name][1])

    graph = {}
    for name in set(HOST) - {"ledsink_host", "ledsink_host.cli"}:  # these two stand above all
        targets = {node(each) for each in imports(name) if each in HOST} - {node(name)}
        graph.setdefault(node(name), set()).update(targets)
    assert len(list(TopologicalSorter(graph).static_order())) > 5


def test_the_chip_models_take_nothing_from_the_driver():
    for name in ("chips", "pwm_chips", "rows", "leds", "core.wire"):
        assert not [each for each in imports("ledsink_host.sim." + name) if each in LIBRARY]
