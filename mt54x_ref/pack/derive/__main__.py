"""The command behind scripts/regenerate-cases."""

import click

from mt54x_ref.base.atomic_files import write_atomically
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.resources import bundled
from mt54x_ref.pack.derive import groups


@click.command()
@click.argument("names", nargs=-1, metavar="[GROUP]...")
def regenerate(names: tuple[str, ...]) -> None:
    """Rewrite fixtures/cases/GROUP.jsonl, for every group unless some are named."""
    for name in sorted(names or groups.names(), key=groups.LAST.__eq__):
        try:
            content = groups.render(name)
        except Mt54xError as error:
            raise click.ClickException(str(error)) from None
        write_atomically(bundled(f"fixtures/cases/{name}.jsonl"), content)
        click.echo(f"{name}: {len(content.splitlines())} cases")


if __name__ == "__main__":
    regenerate(prog_name="scripts/regenerate-cases")
