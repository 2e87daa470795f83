"""Rewrites the record by which `deploy` knows the files that ledsink has shipped.

Run it after you change a starter file, and at each release: `python host_tests/shipped.py`.
"""

import subprocess
from pathlib import Path

from ledsink_host import boardfiles
from ledsink_host.boards import origin

ROOT = Path(__file__).parents[1]


def git(*arguments, given=None):
    command = ["git", "-C", ROOT, *arguments]
    return subprocess.run(command, input=given, capture_output=True, check=True).stdout


def history(*paths):
    """Yield the path and contents of every committed version of the .py files under the paths."""
    log = git("log", "-m", "--format=", "--raw", "--no-abbrev", "--no-renames", "--", *paths)
    rows = [line.split() for line in log.decode().splitlines() if line.endswith(".py")]
    versions = sorted({(row[-1], row[3]) for row in rows if row[4] != "D"})
    blobs = git("cat-file", "--batch", given="".join(f"{v[1]}\n" for v in versions).encode())
    at = 0
    for path, _ in versions:
        start = blobs.index(b"\n", at) + 1
        end = start + int(blobs[at:start].split()[2])
        yield path, blobs[start:end]
        at = end + 1


def main():
    known = {}
    for path, content in (
        *history("lib/ledsink", *boardfiles.STARTERS),
        *(boardfiles.library() | boardfiles.starters()).items(),
    ):
        known.setdefault(path, set()).add(origin.fingerprint(content))
    lines = ["# A path, then the fingerprint of each version. Written by host_tests/shipped.py."]
    lines += [" ".join((path, *sorted(known[path]))) for path in sorted(known)]
    origin.RECORD.write_text("\n".join(lines) + "\n", "utf-8", newline="\n")


if __name__ == "__main__":
    main()
