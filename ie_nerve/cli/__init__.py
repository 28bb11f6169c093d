"""The `ienerve` command. Only the subcommand that is run gets imported, so start-up is quick."""

from __future__ import annotations

import io
import os
import sys
from importlib import import_module

from ie_nerve.cli.importing import uncollected

with uncollected():
    from typing import Any

    import click

    from ie_nerve.cli import whole_lines
    from ie_nerve.cli.exits import BAD_INPUT, CLOSED_PIPE, INTERRUPTED, LIMIT, note
    from ie_nerve.cli.signals import unwinding
    from ie_nerve.formula.errors import InputError

__all__ = ["main"]

_COMMANDS = (
    *("count", "estimate", "marginals", "sizes", "best", "sample", "models", "compile"),
    *("nerve", "compare", "check", "combinatorics"),
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            if os.path.exists(cmd_name) and not ctx.resilient_parsing:
                ctx.fail(f"No such command {cmd_name!r}. To count it: ienerve count {cmd_name}")
            return None
        with uncollected():
            command: click.Command = import_module(f"{__name__}.commands.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        _prepare_streams()
        try:
            try:
                with unwinding():
                    return super().invoke(ctx)
            except KeyboardInterrupt:
                whole_lines.abandon_stdout()
                raise
            finally:
                sys.stdout.flush()
        except InputError as error:
            note(str(error))
            ctx.exit(BAD_INPUT)
        except MemoryError:
            note("out of memory")
            ctx.exit(LIMIT)
        except KeyboardInterrupt:
            note("interrupted")
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            _discard_output()
            ctx.exit(CLOSED_PIPE)
        except OSError as error:
            _discard_output()
            note(str(InputError(error.strerror or str(error), error.filename)))
            ctx.exit(BAD_INPUT)


def _prepare_streams() -> None:
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        if getattr(sys, name) is None:  # Closed. The next file to be opened would get its number.
            stream = open(os.devnull, mode)  # noqa: SIM115
            os.set_inheritable(stream.fileno(), True)
            setattr(sys, name, stream)
    whole_lines.install()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _discard_output() -> None:
    """Python flushes stdout once more at exit, and would report the same failure again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="ienerve", message="ienerve %(version)s")
def main() -> None:
    """Count the models of CNF formulas exactly.

    \b
    Example:
      ienerve count formula.cnf
    """
