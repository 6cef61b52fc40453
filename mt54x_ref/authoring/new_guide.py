"""Writes a small working guide, for its publisher to edit."""

import re
import unicodedata
from pathlib import Path

from mt54x_ref.authoring.schemas import schema_files
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.rules import fixed_rules
from mt54x_ref.base.sources import guides

_STARTER = Path(__file__).with_name("data") / "starter"
_STARTER_ID = "example-bank"
_LONGEST_ID = 40


def id_for(name: str) -> str:
    """A guide's id from a folder's name. It is no other guide's, and starts no id of the standard's rules.

    >>> id_for("Bänk Zürich (2026)"), id_for("銀行"), id_for("network")
    ('bank-zurich-2026', 'my-guide', 'my-network')
    """
    plain = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    id = "-".join(re.findall("[a-z0-9]+", plain))[:_LONGEST_ID].rstrip("-") or "my-guide"
    taken = {*guides(), *(rule.partition(".")[0] for rule in fixed_rules()), "auto"}
    return f"my-{id}" if id in taken else id


def write_guide(folder: Path) -> str:
    """Returns the guide's id. The folder may exist if it holds only hidden files, such as `.git`."""
    try:
        if folder.exists() and not folder.is_dir():
            raise Mt54xError(f"{folder} is a file; choose a new folder, or an empty one")
        if folder.exists() and any(not path.name.startswith(".") for path in folder.iterdir()):
            raise Mt54xError(f"{folder} is not empty, so nothing was written; choose a new folder")
        id = id_for(folder.resolve().name)
        for name, text in (_starter_files(id) | schema_files()).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            line_end = "\r\n" if name.endswith(".fin") else "\n"
            with (folder / name).open("x", encoding="utf-8", newline=line_end) as file:
                file.write(text)
    except OSError as error:
        raise Mt54xError(f"{error.filename or folder}: cannot be written: {error.strerror}") from None
    return id


def _starter_files(id: str) -> dict[str, str]:
    paths = (path for path in sorted(_STARTER.rglob("*")) if path.suffix in (".toml", ".fin"))
    return {
        path.relative_to(_STARTER).as_posix(): path.read_text(encoding="utf-8").replace(_STARTER_ID, id)
        for path in paths
    }
