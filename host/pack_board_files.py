"""A build hook that packs the starter files and the board's tests into the wheel.

An editable install gets no copies, so that it reads those of the checkout.
"""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Hook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            for name in ("boot.py", "code.py", "main.py", "panel_config.py", "tests"):
                build_data["force_include"][name] = "ledsink_host/_board/" + name
