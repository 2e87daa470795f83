"""The releases that this checkout must stay true to, taken from git."""

import io
import subprocess
import tarfile
from functools import cache

import pytest
from support import ROOT

RELEASES = ["4243dd1", "d4a05e9"]


@cache
def files(commit):
    """Return a release's files, by path."""
    result = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
    if result.returncode:
        pytest.fail(f"commit {commit} is missing. Test in a full clone: git fetch --unshallow")
    with tarfile.open(fileobj=io.BytesIO(result.stdout)) as archive:
        return {m.name: archive.extractfile(m).read() for m in archive if m.isfile()}


def unpack(commit, folder, *prefixes):
    """Write those of a release's files whose paths start with a prefix."""
    for name, content in files(commit).items():
        if name.startswith(prefixes):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    return folder
