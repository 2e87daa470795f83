"""Where a computer keeps its fonts."""

import os
import sys
from pathlib import Path


def font_folders() -> list[Path]:
    """The user's own come first. Some may not exist."""
    home, variable = Path(os.path.expanduser("~")), os.environ.get
    if sys.platform == "win32":
        own = Path(variable("LOCALAPPDATA") or home / "AppData/Local", "Microsoft/Windows/Fonts")
        return [own, Path(variable("WINDIR") or "C:/Windows", "Fonts")]
    if sys.platform == "darwin":
        roots = home / "Library", "/Library", "/System/Library"
        return [*(Path(root, "Fonts") for root in roots), Path("/opt/X11/share/fonts")]
    own = Path(variable("XDG_DATA_HOME") or home / ".local/share", "fonts")
    shared = (variable("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")
    return [own, home / ".fonts", *(Path(root, "fonts") for root in shared if root)]
