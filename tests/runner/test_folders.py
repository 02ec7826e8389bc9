import json
import os

import pytest
from support import contents

from seislib import InputError
from seislib.runner import folders
from seislib.runner.folders import ReportFolder


def report(**files):
    results = {"generator": "seislib", "format_version": 1, "files": [*files, "results.json"]}
    return files | {"results.json": json.dumps(results).encode()}


@pytest.fixture(params=["one step", "two renames"])
def folder(request, tmp_path, monkeypatch):
    if request.param == "two renames":
        monkeypatch.setattr(folders, "_exchange", lambda first, second: False)
    made = ReportFolder(tmp_path, "case")
    with made.claimed(print):
        made.replace(report(old=b"1"))
    return made


def test_stale_files_go_and_added_files_stay(folder):
    (folder.path / "notes.txt").write_bytes(b"mine")
    assert folder.replace(report(new=b"2")) == ["notes.txt"]
    assert contents(folder.path) == report(new=b"2") | {"notes.txt": b"mine"}


def test_an_added_file_is_never_overwritten(folder):
    (folder.path / "new").write_bytes(b"mine")
    with pytest.raises(InputError, match="would overwrite"):
        folder.replace(report(new=b"2"))
    assert (folder.path / "new").read_bytes() == b"mine"


def test_a_full_disk_leaves_the_last_report(folder, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        folder.replace(report(new=b"2"))
    assert contents(folder.path) == report(old=b"1")


def test_a_run_killed_between_two_renames_is_undone(folder):
    folder.path.rename(folder._previous)
    with folder.claimed(print):
        assert contents(folder.path) == report(old=b"1")


@pytest.mark.parametrize(
    "results", [b"{}", b"[1]", b"not json", b'{"generator": "seislib", "format_version": 2, "files": []}']
)
def test_someone_elses_folder_is_left_alone(tmp_path, results):
    (tmp_path / "case").mkdir()
    (tmp_path / "case" / "results.json").write_bytes(results)
    with pytest.raises(InputError, match="left alone"), ReportFolder(tmp_path, "case").claimed(print):
        pass
    assert contents(tmp_path) == {"case/results.json": results}
