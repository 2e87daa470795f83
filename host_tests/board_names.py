"""Lists the built-in modules of stock firmware. Run it to write the simulator's names.txt again."""

from support import ROOT

from ledsink_host.firmware import image
from ledsink_host.firmware.pico import Pico

TABLE = ROOT / "host/ledsink_host/sim/program/names.txt"
# asyncio loads these on first use, so dir() lacks them.
LIST = """
m = __import__(%r)
names = set(dir(m)) | set(getattr(m, '_attrs', ()))
print(*sorted(name for name in names if name[0] != '_'))
"""


def listing(runtime, pico):
    """Return a line for each module: the runtime, the module, and its public names."""
    words = pico.exec("help('modules')").partition("Plus any")[0].split()
    modules = {word.partition("/")[0] for word in words if "." not in word}
    hidden = {name for name in modules if name.startswith("_")} - {"_thread", "__future__"}
    return [
        f"{runtime} {name} {pico.exec(LIST % name)}".strip()
        for name in sorted(modules - hidden - {"uasyncio"})
    ]


if __name__ == "__main__":
    runtimes = "micropython", "circuitpython"
    lines = [line for each in runtimes for line in listing(each, Pico(image.find(each), {}))]
    TABLE.write_text("\n".join(lines) + "\n")
