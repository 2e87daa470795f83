"""The `ledsink` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

import ledsink

from .commands import calc, convert, deploy, font, selftest, sim
from .errors import UserError


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):  # a narrow code page must not stop the work
        if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="ledsink", description="Tools for LED panels.")
    parser.add_argument("--version", action="version", version=ledsink.__version__)
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in (sim, deploy, selftest, calc, convert, font):
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    try:
        return options.run(options)
    except (UserError, OSError) as error:
        print(f"ledsink: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if os.environ.get("LEDSINK_TRACEBACK"):
            raise
        print(
            f"ledsink: this is a fault of ours ({type(error).__name__}: {error}). Please report "
            "it, with what the same command prints when LEDSINK_TRACEBACK=1 is set.",
            file=sys.stderr,
        )
        return 70
