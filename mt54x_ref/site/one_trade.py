"""The messages of the page that follows one trade. A test runs that page's commands on them."""

from datetime import date
from functools import cache

from markupsafe import Markup

from mt54x_ref.base.resources import PACKAGE
from mt54x_ref.lifecycle.confirmation import confirm
from mt54x_ref.site import addresses
from mt54x_ref.site.listing import Sample, changed_lines, excerpt, explained
from mt54x_ref.site.markup import badge, tag

LISTINGS: dict[str, tuple[str, str | None]] = {
    "purchase": ("the buyer's MT541", None),
    "sale": ("the seller's MT543", "corrected"),
    "unmatched": ("an MT548", None),
    "corrected": ("the seller's new MT543", "sale"),
    "matched": ("an MT548", "unmatched"),
    "part": ("an MT545", None),
    "failing": ("an MT548", "matched"),
    "rest": ("an MT545", "part"),
    "cancel": ("an MT541 with CANC", "purchase"),
}
"""Each file's caption, and the file from which only its differences are shown."""


@cache
def trade_samples() -> dict[str, Sample]:
    stored = (PACKAGE / "site" / "data" / "one_trade").glob("*.fin")
    texts = {each.stem: each.read_text("utf-8").rstrip().replace("\n", "\r\n") for each in stored}
    purchase = texts["purchase"]
    texts["part"] = confirm(purchase, date=date(2026, 10, 7), quantity=40, reference="PART1").text
    texts["rest"] = confirm(purchase, date=date(2026, 10, 9), settled_before=40, reference="PART2").text
    return {name: Sample(addresses.message(f"one-trade/{name}"), texts[name]) for name in LISTINGS}


def trade_listing(name: str) -> Markup:
    samples, (what, other) = trade_samples(), LISTINGS[name]
    sample, caption = samples[name], (badge("derived"), " ", tag("code", f"{name}.fin"), f", {what}")
    if other is None:
        return explained(sample, caption)
    return excerpt(sample, caption, (), changed_lines(sample.text, samples[other].text), ())
