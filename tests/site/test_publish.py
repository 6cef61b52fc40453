"""The output folder: ours is replaced, the user's is never touched, and nothing is left half written."""

import json

import pytest

from mt54x_ref import Mt54xError
from mt54x_ref.site.build import build_site
from mt54x_ref.site.publish import MANIFEST, publishing


def publish(folder, files, then=None):
    with publishing(folder) as staged:
        for name, text in files.items():
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            (staged / name).write_text(text)
        if then:
            raise then


def content(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in paths}


def test_a_second_build_removes_only_our_stale_files(tmp_path):
    publish(tmp_path, {"index.html": "1", "old/a/index.html": "1", "shared/index.html": "1"})
    (tmp_path / "CNAME").write_text("mine")
    (tmp_path / "shared/notes.txt").write_text("mine")
    publish(tmp_path, {"index.html": "2"})
    assert content(tmp_path) == {"index.html": "2", "CNAME": "mine", "shared/notes.txt": "mine"}
    assert {path.name for path in tmp_path.iterdir()} == {"index.html", "CNAME", "shared", MANIFEST}


@pytest.mark.parametrize("mine", ["index.html", "rules/index.html", "rules", "rules/index.html/inside"])
def test_a_file_of_the_users_in_the_way_stops_everything(tmp_path, mine):
    (tmp_path / mine).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / mine).write_text("mine")
    with pytest.raises(Mt54xError, match="is in the way"):
        publish(tmp_path, {"index.html": "1", "rules/index.html": "1"})
    assert content(tmp_path) == {mine: "mine"}


@pytest.mark.parametrize("failure", [Mt54xError, KeyboardInterrupt])
def test_a_failed_build_changes_nothing(tmp_path, failure):
    folder = tmp_path / "public"
    with pytest.raises(failure):
        publish(folder, {"index.html": "1"}, then=failure)
    assert not folder.exists()
    publish(folder, {"index.html": "1"})
    with pytest.raises(failure):
        publish(folder, {"index.html": "2"}, then=failure)
    assert content(folder) == {"index.html": "1"}


def test_a_manifest_cannot_name_a_file_outside_the_folder(tmp_path):
    folder, outside = tmp_path / "public", tmp_path / "kept.txt"
    folder.mkdir()
    outside.write_text("mine")
    (folder / "link").symlink_to(tmp_path)
    names = ["../kept.txt", str(outside), "link/kept.txt"]
    (folder / MANIFEST).write_text(json.dumps({"format": 1, "files": names}))
    publish(folder, {"index.html": "1"})
    assert outside.read_text() == "mine"


@pytest.mark.parametrize(
    ("text", "cause"), [('{"format": 2, "files": []}', "format 2"), ("[", "not a list"), ("{}", "not a list")]
)
def test_a_manifest_that_cannot_be_read_is_refused(tmp_path, text, cause):
    (tmp_path / MANIFEST).write_text(text)
    with pytest.raises(Mt54xError, match=cause):
        publish(tmp_path, {"index.html": "1"})


def test_a_warning_fails_the_build_and_is_shown(tmp_path, monkeypatch, capsys):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/index.md").write_text("[Gone](gone.md)")
    (tmp_path / "mkdocs.yml").write_text("site_name: x\nstrict: true\nnav: [index.md]")
    monkeypatch.setattr("mt54x_ref.site.build.bundled", tmp_path.joinpath)
    monkeypatch.setattr("mt54x_ref.site.build.HOOKS", [])
    with pytest.raises(Mt54xError, match="not built"):
        build_site(tmp_path / "public")
    assert "gone.md" in capsys.readouterr().err
    assert not (tmp_path / "public").exists()
