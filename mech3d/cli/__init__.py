"""The mech3d command: a thin layer over the public calls.

`main` sets up the `streams` and signals, and `run` turns each deliberate error into one line and an exit status. A
command is a function in `design`, `scenes`, `pictures`, `studies` or `freecad`, whose docstring is its help. They share
`options`, and `text` words their results, with `text_of_loads` and `amounts`. Each imports what it needs when it runs,
so that `--help` loads no numpy.
"""

import gc
import os
import signal
import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

import mech3d
from mech3d import cores, progress
from mech3d.cli import design, freecad, pictures, scenes, streams, studies
from mech3d.cli.options import tell
from mech3d.errors import InputError, Mech3dError

_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # Python's own 700 has it search the large libraries' objects again and again

app = typer.Typer(
    help="Design planar and spatial linkages, and get their parts, films and CAD files.",
    epilog="""\b
Examples:
  mech3d build looper          write all results into looper-build/
  mech3d new four-bar          copy a scene (a mechanism's TOML file) to edit
  mech3d check four-bar.toml   check that it moves, and that no parts collide
  mech3d COMMAND --help        list the options of a command, with examples

Exit status: 0 for success, 1 if the mechanism fails, 2 if a file or the command line is wrong.""",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _version(asked: bool) -> None:
    if asked:
        print(f"mech3d {mech3d.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    if context.invoked_subcommand == "simulate":  # its output is a table for other programs, and no prose
        streams.carry_data(sys.stdout)


_COMMANDS: dict[str, Callable[..., None]] = {
    "build": design.build,
    "list": scenes.list_scenes,
    "new": scenes.new,
    "simulate": design.simulate,
    "synth": design.synth,
    "check": design.check,
    "export": design.export,
    "animate": pictures.animate,
    "plot": pictures.plot,
    "view": pictures.view,
    "sweep": studies.sweep,
    "freecad": freecad.freecad,
    "gallery": pictures.gallery,
    "schema": scenes.schema,
}
for _name, _command in _COMMANDS.items():
    app.command(_name)(_command)


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    try:
        with progress.showing():
            app(list(arguments), prog_name="mech3d")
    except SystemExit as stop:
        return int(stop.code or 0)
    except Mech3dError as error:
        tell(getattr(error, "__notes__", ()))
        print(f"error: {error}", file=sys.stderr)
        return error.exit_status
    except MemoryError:
        print("error: out of memory; use fewer steps or designs, or a coarser mesh", file=sys.stderr)
    except OSError as error:
        print(f"error: {error.filename or 'cannot write the output'}: {error.strerror or error}", file=sys.stderr)
    return InputError.exit_status


def main() -> None:
    # The matrices are small, so numpy's threads would only spin, and take the second core from `cores`.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        streams.spell_out_missing_signs(stream)
    # Being told to stop is Ctrl-C too: scratch files are removed on the way out.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with cores.forking():
        status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would complain again as it exits
        if not isinstance(error, BrokenPipeError):
            print(f"error: cannot write the output: {error.strerror}", file=sys.stderr)
            status = InputError.exit_status
    sys.exit(status)
