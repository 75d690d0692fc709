"""The command `moonboot`: its parser, and how it ends."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from moonboot_lib._support.console import tolerate_any_encoding
from moonboot_lib.commands import analyze, serve, study
from moonboot_lib.commands.terminal import printable
from moonboot_lib.errors import InputError
from moonboot_lib.version import __version__

BAD_INPUT = 2
# What a shell reports for a program that was ended by SIGINT or by SIGPIPE.
INTERRUPTED = 130
PIPE_CLOSED = 141

_COMMANDS = {
    "analyze": (analyze, "print a confidence interval for the data in a file"),
    "study": (study, "measure by simulation how often intervals hold the truth"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    tolerate_any_encoding()
    try:
        args = _parser().parse_args(arguments)
        status: int = args.run(args)
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("Out of memory. Use fewer rows, fewer resamples or a smaller m.")
    except KeyboardInterrupt:
        print("moonboot: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except OSError as error:  # such as a full disk behind standard output
        _discard_output()
        return _fail(str(error))
    return status


def _fail(message: str) -> int:
    print(f"moonboot: error: {printable(message)}", file=sys.stderr)
    return BAD_INPUT


def _discard_output() -> None:
    """Python flushes standard output as it exits. If that would fail once more, give it up."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(_fail(f"{message} (see '{self.prog} --help')"))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="moonboot",
        description="Confidence intervals by the m-out-of-n bootstrap. Without a command, the app "
        "starts and opens in your browser.",
        epilog="'moonboot COMMAND --help' lists a command's own options.",
    )
    parser.add_argument("--version", action="version", version=f"moonboot {__version__}")
    serve.add_arguments(parser)
    parser.set_defaults(run=serve.run)
    commands = parser.add_subparsers(title="commands", metavar="[COMMAND]", prog="moonboot")
    for name, (module, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser
