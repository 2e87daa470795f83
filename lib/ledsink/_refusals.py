"""What to tell someone who asks for a setting or a chip that is not there, or loses packets."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._core import Device

_STATUS = "That belongs to an HX5042: leave it out."
_CURES = {
    "gain": "Its resistor, rext, sets the current. Use brightness.",
    "correction": "That needs an HX5042 chain. Use brightness, or scale the values yourself.",
    "gamma": "Use Pixels(chain, gamma=), or a Panel.",
    "blanked": "Use brightness = 0.",
    "auto_write": "Call show().",
    "oe": "Use blanked, or brightness.",
    "gclk": _STATUS,
    "gclk_frequency": "Only an HX5042 has PWM of its own. Use brightness.",
    "sync": _STATUS,
    "load_mode": _STATUS,
    "verify": "Only an HX5042 can be read back. Use check().",
}
_ON_OFF = "TC5020HJ, which has our slowest clock"
_SISTERS = {
    "MBI5024": _ON_OFF,
    "MBI5026": _ON_OFF,
    "TLC5926": _ON_OFF,
    "STP16CP05": _ON_OFF,
    "MBI5042": "HX5042",
}

DDP_DROPS = {
    "bad": "dropping packets that are not DDP, or are damaged. Check what sends to this port.",
    "ignored": "dropping DDP packets that are not 8-bit RGB for ID 1. Set the sender to RGB.",
    "outside": "dropping DDP pixels beyond the panel's. Check the sender's size, and offset=.",
    "partial": "DDP frames lack pixels. Packets are lost, or the sender has fewer than the panel.",
    "lost": "DDP frames lose their last packets, and are shown without them. The board holds only "
    "a few: have the sender space its packets, and call update() often.",
    "unpushed": "dropping DDP frames that get no push. If none is sent, pass wait_for_push=False.",
    "skipped": "dropping DDP frames for newer ones. Call update() more often, or send fewer.",
    "floods": "more DDP packets arrive than update() can take. Send fewer.",
}


def setting(device: "Device", name: str) -> AttributeError:
    kind = type(device).__name__
    if name in device._settings:
        return AttributeError(
            f"{name} is fixed once a {kind} is made. Call deinit(), and construct it anew with "
            + f"the {name} that you want."
        )
    return AttributeError(f"this {kind} has no {name}. {_CURES.get(name, '')}")


def sister(name: str) -> "str | None":
    """Return the advice for a chip that has the protocol of one of ours."""
    if name not in _SISTERS:
        return None
    return (
        f"ledsink does not hold the {name}'s limits. For the same protocol, use {_SISTERS[name]}. "
        + "Leave rext out, and take the current from your chip's own datasheet."
    )
