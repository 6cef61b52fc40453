"""How to choose among a guide's routes, and what its channels are, as plain text for the market pages."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from mt54x_ref.base.stored_tables import check_keys, read_toml, reading

FORMAT = 1


@dataclass(frozen=True, slots=True)
class Step:
    text: str
    markets: tuple[str, ...]
    """Empty if it holds in all the guide's markets."""


@dataclass(frozen=True, slots=True)
class Advice:
    steps: tuple[Step, ...] = ()
    channels: tuple[tuple[str, str], ...] = ()
    """Each name with its meaning."""
    source: str = ""

    def steps_in(self, market: str) -> list[str]:
        return [step.text for step in self.steps if not step.markets or market in step.markets]


def read_advice(path: Path) -> Advice:
    with reading(path):
        table = read_toml(path, FORMAT)
        check_keys(table, format=int, source=str, step=list, channel=list)
        for entry in table.get("step", ()):
            check_keys(entry, "a step", text=str, markets=list)
        for entry in table.get("channel", ()):
            check_keys(entry, "a channel", name=str, meaning=str)
        return Advice(
            tuple(Step(entry["text"], tuple(entry.get("markets", ()))) for entry in table.get("step", ())),
            tuple((entry["name"], entry["meaning"]) for entry in table.get("channel", ())),
            table.get("source", ""),
        )


@cache
def advice_in(folder: Path | None) -> Advice:
    return (
        read_advice(folder / "choosing.toml") if folder and (folder / "choosing.toml").is_file() else Advice()
    )
