"""What must hold of each reader for any input, and a driver that looks for exceptions with atheris.

tests/test_properties.py holds the same functions to seeded inputs.
"""

import argparse
import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from xlsxwriter import Workbook

from mt54x_ref import (
    ConversionError,
    Mt54xError,
    ProfileError,
    Result,
    build,
    parse,
    template,
    to_rows,
    validate,
    validate_all,
)
from mt54x_ref.base.guide_folders import profile_paths
from mt54x_ref.fin.json_form import from_json, to_json
from mt54x_ref.fin.message import LINE_END
from mt54x_ref.inputs.decoding import as_text, decode
from mt54x_ref.inputs.framing import frames
from mt54x_ref.inputs.reading import is_packed
from mt54x_ref.markets.file_format import read_profile_file
from mt54x_ref.markets.loader import resolve
from mt54x_ref.pack.examples import load_examples
from mt54x_ref.standard.shapes import parts_of
from scripts.upkeep.wrapping import FORMS, as_bytes, data_pdu, in_base64

ROOT = Path(__file__).parents[2]
PADDING = re.compile("[ \t\r\n\f$\x00-\x03\x1a\ufeff]")
WRAPPING = re.compile(r'[>"\\#]')


def check_frames(text: str) -> None:
    """Each message stands where it says. None is lost, and without a wrapper nothing is but padding."""
    found = list(frames([text]))
    line_starts = [0, *(line_end.end() for line_end in LINE_END.finditer(text))]
    for frame in found:
        assert frame.text
        if frame.is_message:
            shown = (frame.origin or frame).text
            assert text.startswith(shown, line_starts[frame.line - 1] + frame.column - 1)
    if any(frame.kind in ("unreadable", "encoded") for frame in found):
        return
    kept = "".join(frame.text for frame in found)
    if "<!--" not in text and "<?" not in text.replace("<?xml ", ""):
        assert kept.count("{1:F01") >= text.count("{1:F01")
    if not WRAPPING.search(text):
        assert PADDING.sub("", kept) == PADDING.sub("", text)


def check_result(text: str, result: Result) -> None:
    lines = LINE_END.split(text.removeprefix("\ufeff"))
    for finding in result.findings:
        assert 1 <= finding.line <= len(lines), finding
        assert 1 <= finding.column <= len(lines[finding.line - 1]) + 1, finding
    assert result.findings or result.verdict == "valid"


def check_fin(text: str) -> None:
    check_frames(text)
    message = parse(text)
    assert str(message) == text
    assert from_json(json.loads(json.dumps(to_json(message)))) == text
    for profile, type in (("cs-2021/ch", None), ("ubs-us/drs", "542")):
        result = validate(text, profile=profile, type=type)
        check_result(text, result)
        if result.verdict not in ("invalid", "unchecked") and str(result.type).isdigit():
            assert all(parts_of(str(field)) for field in parse(text.removeprefix("\ufeff")).fields)


def check_xml(text: str) -> None:
    check_frames(text)
    for profile in ("smpg", "ceu/dcp/pl-kdpw"):
        check_result(text, validate(text, profile=profile))


def check_profile(text: str) -> None:
    """A mistake is a ProfileError with a place. A profile that loads can be used."""
    try:
        profile = resolve(read_profile_file("own.toml", text))
    except ProfileError as error:
        assert re.match(r"[\w/-]+\.toml:(?:\d+:| not valid TOML: nested)", str(error)), error
        return
    assert profile.digest
    for syntax in profile.syntaxes:
        validate(template("smpg", profile.types[0], syntax=syntax), profile=profile)
        with suppress(ProfileError):
            assert (
                validate(template(profile, profile.types[-1], syntax=syntax), profile=profile).verdict
                == "valid"
            )


def check_json(text: str) -> None:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        return
    with suppress(ConversionError):
        from_json(data)


def check_file(content: str | bytes) -> None:
    """No content raises, the chunks do not matter, and `validate` passes only what `validate_all` passes."""
    data = content if isinstance(content, bytes) else content.encode(errors="replace")
    results = list(validate_all(data))
    assert results == list(validate_all(data[start : start + 700] for start in range(0, len(data), 700)))
    with suppress(Mt54xError):  # An unknown encoding.
        if validate(data).verdict == "valid":
            assert {result.verdict for result in results} == {"valid"}
        if not is_packed(data):
            text = as_text(data)
            check_frames(text)
            for result in results:
                if not result.member:
                    check_result(text, result)


def check_table(content: str | bytes) -> None:
    """A fault is our error or a named row. What is built is valid, and no sample is in it."""
    try:
        rows = list(build(content, profile="smpg"))
    except Mt54xError:
        return
    assert rows
    for row in rows:
        assert row.ok != any(fault.severity == "error" for fault in row.faults), row
        if row.ok:
            (read,) = to_rows(row.text)
            assert read["verdict"] == "valid" and not read["problem"], read
            assert not re.search("DE0007164600|AGNTGB2L|CLNTGB2L|OWNRGB2L|INSTRUCTION1", row.text), row.text


def check_csv(text: str) -> None:
    check_table(text.encode(errors="replace"))


def check_xlsx(text: str) -> None:
    """The text is the parts of a workbook, each after its name. An edit to a zip file only fails its CRC."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in dict(each.partition("\n")[::2] for each in text.split("\f")).items():
            if re.fullmatch(r"[\w./]{1,80}", name):
                archive.writestr(name, part.encode(errors="replace"))
    check_table(file.getvalue())


CHECKS: dict[str, Callable[[str], None]] = {
    "fin": check_fin,
    "xml": check_xml,
    "profile": check_profile,
    "json": check_json,
    "file": check_file,
    "csv": check_csv,
    "xlsx": check_xlsx,
}


def files() -> list[str | bytes]:
    """Messages in each wrapper and archive, and with each change of layout."""
    text = template("smpg", 540).rstrip()
    block = text[text.index("\r\n:16R:") : text.index("\r\n-}")]
    changed = [text.replace("\r\n", line_end) for line_end in ("\n  ", "\n> ", "\n\n", " ")]
    return [*(form([text, block.strip()]) for form in FORMS.values()), data_pdu(in_base64(block)), *changed]


TRADES = [
    line.split("|")
    for line in (
        "type|Reference|Trade Date|settlement_date|isin|quantity|account|currency|amount|place|agent|"
        "client|hold",
        "541|A-1|2026-11-02|4 Nov 2026|CH0038863350|1,250.5|00123|CHF|9.850,50|INSECHZZ|BANKCHZZ|BANKFRPP|N",
        "MT542|A-2|02.11.2026|11/24/2026|US5949181045|7|A/1|||DTCYUS33|bankus33|BANKFRPP|",
    )
]


def csv_seeds() -> list[str]:
    texts = []
    for above, separator in (("", ","), ("Trades\n\n", ";"), ("sep=\t\r\n", "\t")):
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerows(TRADES)
        texts.append(above + text.getvalue())
    return texts


def xlsx_seed() -> str:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:C1", "Trades")
        for number, row in enumerate(TRADES, 1):
            sheet.write_row(number, 0, row)
        sheet.write_number("C3", 46328, book.add_format({"num_format": "dd/mm/yyyy"}))
        sheet.write_number("G3", 123, book.add_format({"num_format": "00\\-000"}))
        sheet.write_formula("F3", "=2*5", None, 10)
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if not re.search("theme|docProps|Content_Types", name)]
        return "\f".join(f"{name}\n{archive.read(name).decode()}" for name in names)


def seeds(reader: str) -> list[str]:
    if reader in ("csv", "xlsx"):
        return csv_seeds() if reader == "csv" else [xlsx_seed()]
    if reader == "file":
        return [content for content in files() if isinstance(content, str)]
    if reader == "profile":
        built_in = list(profile_paths().values())[::8]
        paths = [ROOT / "tests/promises/samples/profile-1.toml", *built_in]
        return [path.read_text(encoding="utf-8") for path in paths]
    if reader == "xml":
        texts = [template("smpg", type, syntax="sese") for type in ("540", "543", "545")]
        return [*texts, template("ceu/dcp/pl-kdpw", "542")]
    texts = [example.corrected for example in load_examples().values() if ":16R:" in example.corrected[:200]]
    texts.append(
        "Title\n{1:F21BANKGB2LAXXX0001000001}{4:{177:2610071200}{451:0}}" + texts[0] + "{5:{CHK:1}}$"
    )
    return texts if reader == "fin" else [json.dumps(to_json(parse(text))) for text in texts[::4]]


def fuzz(reader: str, seconds: int) -> None:
    """Runs in a process of its own, which libFuzzer ends."""
    import atheris

    def one_input(data: bytes) -> None:
        if reader in ("file", "csv"):
            (check_file if reader == "file" else check_table)(data)
            return
        try:
            text = "".join(decode([data]))
        except Mt54xError:
            return
        CHECKS[reader](text)

    folder = ROOT / "build/fuzz" / reader
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for number, text in enumerate(files() if reader == "file" else seeds(reader)):
        one_input(as_bytes(text))  # Loads what is imported on first use, so that it is instrumented too.
        (folder / f"corpus/seed-{number}").write_bytes(as_bytes(text))
    atheris.instrument_all()
    longest = 9000 if reader == "xlsx" else 6000
    limits = [f"-max_total_time={seconds}", "-timeout=10", f"-max_len={longest}", "-rss_limit_mb=1024"]
    atheris.Setup(["fuzz", str(folder / "corpus"), f"-artifact_prefix={folder}/", *limits], one_input)
    atheris.Fuzz()


def main() -> None:
    parser = argparse.ArgumentParser(description="An input that fails is saved under build/fuzz.")
    parser.add_argument("readers", nargs="*", help=f"{', '.join(CHECKS)}; by default all")
    parser.add_argument("--seconds", type=int, default=60, help="for each reader")
    arguments = parser.parse_args()
    readers = arguments.readers or list(CHECKS)
    if unknown := set(readers) - CHECKS.keys():
        parser.error(f"there is no reader {min(unknown)}")
    if len(readers) == 1:
        fuzz(readers[0], arguments.seconds)
    command = [sys.executable, "-m", "scripts.upkeep.fuzz", f"--seconds={arguments.seconds}"]
    failed = [reader for reader in readers if subprocess.run([*command, reader]).returncode]
    sys.exit(f"failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
