"""The `ledsink` command."""

import argparse
import sys
from collections.abc import Sequence

import ledsink

from .commands import calc, convert, deploy, font, selftest, sim
from .errors import UserError


def main(arguments: Sequence[str] | None = None) -> int:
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
