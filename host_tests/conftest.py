"""`python -m pytest` puts the root on the path, where code.py would hide Python's own `code`."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != ROOT]
if Path(getattr(sys.modules.get("code"), "__file__", None) or "x").parent == ROOT:
    del sys.modules["code"]
