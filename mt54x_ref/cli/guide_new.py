"""`mt54x guide new`: start a guide of your own."""

import shlex
from pathlib import Path

import click

from mt54x_ref.base.printable import printable

_NEXT = """Wrote the guide {id} in {folder}. It has one route, of an invented bank.
Edit source.toml, then profile.toml and profiles/dtc.toml: their comments say how. Then run:

  mt54x guide check {folder}
  mt54x template --profile {route} --type 542
  mt54x conformance --guide {folder} -o report
  mt54x site --guide {folder} -o public"""


@click.command("new")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def command(folder: Path) -> None:
    """Write a small working guide in DIR, to edit into your own. Nothing is overwritten."""
    from mt54x_ref.authoring.new_guide import write_guide

    id = write_guide(folder)
    print(_NEXT.format(id=id, folder=_as_argument(folder), route=_as_argument(folder / "profiles/dtc.toml")))


def _as_argument(path: Path) -> str:
    return printable(shlex.quote(f"./{path}" if str(path).startswith("-") else str(path)))
