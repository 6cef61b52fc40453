"""Reading the versioned TOML files that hold examples, errata and notes."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mt54x_ref.errors import Mt54xError


def read_toml(path: Path, version: int) -> dict[str, Any]:
    """The file's content, if its `format` is the one that the caller reads. Call it inside `reading`."""
    table = tomllib.loads(path.read_text(encoding="utf-8"))
    if table["format"] != version:
        raise ValueError(f"it has format {table['format']!r}, but this release reads format {version}")
    return table


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a mistake in the file into an error that names it."""
    try:
        yield
    except KeyError as error:
        raise Mt54xError(f"{path}: {error} is missing") from error
    except (TypeError, ValueError) as error:
        raise Mt54xError(f"{path}: {error}") from error
