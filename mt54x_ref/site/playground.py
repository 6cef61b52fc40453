"""What the site needs to run this package in a browser: Pyodide, the package as a zip, and the editor."""

import hashlib
import io
import json
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from importlib import metadata
from pathlib import Path

from mt54x_ref.base.resources import PACKAGE, PREPARED, load_table
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.profile_files import profiles
from mt54x_ref.site import npm

_PINS = load_table("site/data/npm.toml")
PYODIDE = npm.Package("pyodide", **_PINS["pyodide"])
_EDITOR = {
    npm.Package(name, pin["version"], pin["sha512"]): pin.get("module", "dist/index.js")
    for name, pin in _PINS["editor"].items()
}
_STDLIB = "python_stdlib.zip"
RUNTIME = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", _STDLIB, "pyodide-lock.json")
_FOLDER = "playground/runtime/"
_NOT_FOR_THE_BROWSER = {"cli", "site", "authoring", "pack", "tables", "_bundle"}
# Of python-stdnum's hundreds of modules, the few that the package uses.
_LIBRARIES = {
    "iso4217": ("iso4217/__init__.py", "iso4217/table.xml", "*.dist-info/METADATA"),
    "python-stdnum": (
        "stdnum/*.py",
        "stdnum/iban.dat",
        "stdnum/iso7064/*.py",
        "stdnum/us/*.py",
        "licenses/*",
    ),
}
_IMPORT = re.compile(r"""^((?:import|export) .* from )['"]([^'"]+)['"]""", re.MULTILINE)
_OF_THE_GUIDES = re.compile("/guides/|/channels/data/")
_SECONDS_TO_COMPILE = 300
_BYTECODE = "bytecode.zip"

Files = dict[str, bytes]


def playground_files(own_profiles: Sequence[Profile] = (), *, alone: bool = False) -> Files:
    """By their paths in the site. Without npm there is only the manifest, which tells the page so.

    With `alone`, the browser gets nothing of the built-in guides, so it can neither offer nor choose them.
    """
    try:
        packages = npm.contents([PYODIDE, *_EDITOR])
    except OSError as error:
        print(f"mt54x: the site gets no playground: {error}", file=sys.stderr)
        runtime, editor = {}, {}
    else:
        runtime, editor = _runtime(packages[PYODIDE.name], own_profiles, alone), dict(_editor(packages))
    manifest = {"pyodide": PYODIDE.version, "sizes": {name: len(data) for name, data in runtime.items()}}
    files = runtime | editor | {"manifest.json": json.dumps(manifest).encode()}
    return {_FOLDER + name: content for name, content in files.items()}


def _editor(packages: Mapping[str, Files]) -> Iterator[tuple[str, bytes]]:
    """CodeMirror's own modules, each importing its neighbours, so that no bundler is needed."""

    def flat(name: str) -> str:
        return name.lstrip("@").replace("/", "-")

    for package, module in _EDITOR.items():
        files = packages[package.name]
        source = _IMPORT.sub(lambda found: f"{found[1]}'./{flat(found[2])}.js'", files[module].decode())
        yield f"editor/{flat(package.name)}.js", source.encode()
        yield f"editor/{flat(package.name)}.LICENSE.txt", files["LICENSE"]


def _runtime(pyodide: Files, own_profiles: Sequence[Profile], alone: bool) -> Files:
    runtime = {name: pyodide[name] for name in RUNTIME}
    package = dict(sorted(_sources())) | dict(_prepared(own_profiles, alone))
    if alone:
        package = {name: data for name, data in package.items() if not _OF_THE_GUIDES.search(name)}
        package[f"{PACKAGE.name}/guides/.empty"] = b""
    bytecode = _bytecode(runtime, package)
    stdlib, ours = _below("stdlib/", bytecode), _below("packages/", bytecode)
    kept = {name: data for name, data in _unzipped(runtime[_STDLIB]).items() if f"{name}c" not in stdlib}
    return runtime | {
        _STDLIB: zipped(kept | stdlib) if stdlib else runtime[_STDLIB],
        "packages.zip": zipped(package | ours),
    }


def _below(folder: str, files: Files) -> Files:
    return {name.removeprefix(folder): data for name, data in files.items() if name.startswith(folder)}


def _bytecode(runtime: Files, package: Files) -> Files:
    """Compiling is most of a start, so the same Pyodide does it here. Without Node.js the browser does."""
    script = Path(__file__).with_name("data") / "compile.mjs"
    modules = (name.encode() + source for name, source in package.items() if name.endswith(".py"))
    digest = hashlib.sha256(b"\0".join((PYODIDE.sha512.encode(), script.read_bytes(), *modules))).digest()
    if (known := npm.cached(_BYTECODE)).startswith(digest):
        return _unzipped(known[len(digest) :])
    with tempfile.TemporaryDirectory() as folder:
        for name, content in (runtime | {"packages.zip": zipped(package)}).items():
            Path(folder, name).write_bytes(content)
        try:
            command = [shutil.which("node") or "node", str(script), folder]
            subprocess.run(command, check=True, capture_output=True, timeout=_SECONDS_TO_COMPILE)
        except (OSError, subprocess.SubprocessError) as error:
            print(f"mt54x: the playground will start slowly, without bytecode: {error}", file=sys.stderr)
            return {}
        archive = Path(folder, _BYTECODE).read_bytes()
    npm.keep(_BYTECODE, digest + archive)
    return _unzipped(archive)


def _sources() -> Iterator[tuple[str, bytes]]:
    for path in (*_ours("*.py"), *_ours("source.toml")):
        yield f"{PACKAGE.name}/{path.relative_to(PACKAGE).as_posix()}", path.read_bytes()
    for library, patterns in _LIBRARIES.items():
        for file in metadata.files(library) or ():
            if any(map(file.match, patterns)):
                yield file.as_posix(), file.read_binary()


def _ours(pattern: str) -> list[Path]:
    paths = sorted(PACKAGE.rglob(pattern))
    return [path for path in paths if _NOT_FOR_THE_BROWSER.isdisjoint(path.relative_to(PACKAGE).parts)]


def _prepared(own_profiles: Sequence[Profile], alone: bool) -> Iterator[tuple[str, bytes]]:
    """The tables and profiles, parsed. The code that wrote the pickles ships with them, and reads them."""
    tables = (path.relative_to(PACKAGE).as_posix() for path in _ours("data/**/*.toml"))
    built_in, own = (tuple(own_profiles), ()) if alone else (profiles(), tuple(own_profiles))
    objects = {"profiles": built_in, "own_profiles": own}
    for name, content in (objects | {table: load_table(table) for table in tables}).items():
        yield f"{PACKAGE.name}/{PREPARED}/{name}.pickle", pickle.dumps(content, protocol=5)


def zipped(files: Files) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _unzipped(content: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
