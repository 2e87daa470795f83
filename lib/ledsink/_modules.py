"""The public modules that few programs need, for ledsink.__getattr__."""


def find(name: str) -> object:
    if name == "framebuf":
        import ledsink.framebuf as module
    elif name == "identify":
        import ledsink.identify as module
    elif name == "wizard":
        import ledsink.wizard as module
    elif name == "patterns":
        import ledsink.patterns as module
    elif name == "player":
        import ledsink.player as module
    elif name == "ticker":
        import ledsink.ticker as module
    elif name == "fonts":
        import ledsink.fonts as module
    elif name == "pixels":
        import ledsink.pixels as module
    elif name == "display":
        import ledsink.display as module
    elif name == "ddp":
        import ledsink.ddp as module
    else:
        from ._refusals import sister

        advice = sister(name)  # `from ... import` would hide the words of an AttributeError
        raise ImportError(advice) if advice else AttributeError(name)
    return module
