"""A dictionary that spills to a temporary file, so that a table of any length takes flat memory."""

import sqlite3

from mt54x_ref.base.errors import Mt54xError


class DiskMap:
    def __init__(self) -> None:
        # Without a name, SQLite keeps a small cache in memory and the rest in a file that it removes itself.
        self._store = sqlite3.connect("", check_same_thread=False)
        self._store.execute("CREATE TABLE map (key PRIMARY KEY, value) WITHOUT ROWID")

    def add(self, key: str | int, value: str | int) -> bool:
        """Whether the key is new. If it is not, its first value stays."""
        try:
            return bool(self._store.execute("INSERT OR IGNORE INTO map VALUES (?, ?)", (key, value)).rowcount)
        except sqlite3.Error as error:
            raise Mt54xError(f"a temporary file cannot be written: {error}") from None

    def get(self, key: str | int) -> str | int | None:
        found = self._store.execute("SELECT value FROM map WHERE key = ?", (key,)).fetchone()
        return found[0] if found else None

    def close(self) -> None:
        self._store.close()
