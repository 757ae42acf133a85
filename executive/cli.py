"""The `unlatch` command.

Exit status: 0 success; 1 the task or a test failed; 2 bad input; 130 interrupted.
"""

import gc
import json
import os
import sys
from dataclasses import asdict
from typing import Annotated

import typer

from executive.commands import (
    check,
    doctor,
    export,
    fit,
    inspect,
    listing,
    look,
    new,
    run,
    serve,
    show,
    test,
    view,
)
from executive.commands.streams import (
    EXIT_BAD_INPUT,
    EXIT_FAILED,
    EXIT_INTERRUPTED,
    printable,
    settle_streams,
    warnings_shown,
)
from executive.ros_shadowing import require_own_packages
from skills.errors import InputError, UnlatchError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(run.run)
app.command()(test.test)
app.command()(check.check)
app.command()(show.show)
app.command()(view.view)
app.command("list")(listing.list_shipped)
app.command()(new.new)
app.command()(fit.fit)
app.command()(look.look)
app.command()(inspect.inspect)
app.command()(export.export)
app.command()(doctor.doctor)
app.command()(serve.serve)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"unlatch {version('unlatch')}")
        raise typer.Exit


@app.callback()
def _unlatch(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Open doors and drawers that the robot has never seen. Try: unlatch run cabinet"""


def main() -> None:
    as_json = "--json" in sys.argv[1:]
    stdout = settle_streams(reserve_stdout=as_json)
    # The matrices are tiny: more threads only spin, and would make a run differ from the same one in a test.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    try:
        require_own_packages()
        with warnings_shown():
            app(prog_name="unlatch")
    except UnlatchError as error:
        _explain(error, as_json)
        sys.exit(EXIT_BAD_INPUT if isinstance(error, InputError) else EXIT_FAILED)
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)
    finally:
        gc.freeze()  # or the interpreter goes through every object again as it ends
        sys.stdout.flush()
        if stdout and stdout.problem:
            print(f"Cannot write to standard output: {stdout.problem}.", file=sys.stderr)
            sys.exit(EXIT_BAD_INPUT)


def _explain(error: UnlatchError, as_json: bool) -> None:
    problems = error.problems if isinstance(error, InputError) else ()
    for line in problems or [error]:
        print(printable(str(line)), file=sys.stderr)
    if as_json:
        print(json.dumps({"version": 1, "error": str(error), "problems": [asdict(p) for p in problems]}))


if __name__ == "__main__":
    main()
