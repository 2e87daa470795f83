"""An output appears whole or not at all, and takes the place of nothing that a user made."""

import os

import pytest

from ledsink_host.errors import UserError
from ledsink_host.files import check_writable, same_file, whole

STARTS = {
    "leds": b"LEDS\x01\0",
    "gif": b"GIF89a",
    "png": b"\x89PNG\r\n\x1a\n",
    "vcd": b"$date today $end",
    "pcf": b"\x01fcp",
}


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("alias", ["same", "roundabout", "symlink", "hard link"])
def test_an_input_is_refused_by_any_name(alias, tmp_path):
    source, out = tmp_path / "a.gif", tmp_path / "b.gif"
    source.write_bytes(STARTS["gif"])
    if alias == "symlink":
        out.symlink_to(source)
    elif alias == "hard link":
        os.link(source, out)
    else:
        out = source if alias == "same" else tmp_path / ".." / tmp_path.name / "a.gif"
    with pytest.raises(UserError, match="is an input"):
        check_writable(out, "gif", [tmp_path / "other", source])


def test_files_that_do_not_exist_are_compared_by_path(tmp_path):
    assert same_file(tmp_path / "a", tmp_path / "b" / ".." / "a")
    assert not same_file(tmp_path / "a", tmp_path / "b")


@pytest.mark.parametrize("kind", STARTS)
@pytest.mark.parametrize("content", [b"print(1)", *STARTS.values(), b""])
def test_only_a_file_of_its_kind_or_an_empty_one_is_replaced(kind, content, tmp_path):
    out = tmp_path / "code.py"
    out.write_bytes(content)
    if content in (STARTS[kind], b""):
        assert check_writable(out, kind) is None
    else:
        with pytest.raises(UserError, match=f"is no {kind.upper()} file. Name another"):
            check_writable(out, kind)
    assert held(tmp_path) == {"code.py": content}


def test_a_link_is_judged_by_what_it_points_to(tmp_path):
    (tmp_path / "code.py").write_text("print(1)")
    (tmp_path / "a.leds").symlink_to("code.py")
    with pytest.raises(UserError, match="is no LEDS file"):
        check_writable(tmp_path / "a.leds", "leds")


def test_what_is_no_file_is_refused(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name, words in {".": "is a folder", "no/a.gif": "no folder", "pipe": "a pipe"}.items():
        with pytest.raises(UserError, match=words):
            check_writable(tmp_path / name, "gif")


def test_an_output_replaces_its_like_only_at_the_end(tmp_path):
    out = tmp_path / "a.gif"
    out.write_bytes(b"GIF89a old")
    with whole(out) as part:
        part.write_bytes(b"GIF89a new")
        assert out.read_bytes() == b"GIF89a old"
    assert held(tmp_path) == {"a.gif": b"GIF89a new"}


@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
def test_a_broken_off_run_changes_nothing(error, tmp_path):
    (tmp_path / "a.gif").write_bytes(b"notes")
    with pytest.raises(error), whole(tmp_path / "a.gif") as part:
        part.write_bytes(b"GIF")
        raise error
    assert held(tmp_path) == {"a.gif": b"notes"}


def test_a_file_that_only_has_the_name_is_moved_aside(tmp_path, capsys):
    theirs = {"a.GIF.bak": b"older", "a.GIF.part": b"a download"}
    for name, content in {**theirs, "a.GIF": b"notes"}.items():
        (tmp_path / name).write_bytes(content)
    check_writable(tmp_path / "a.GIF", "gif")
    with whole(tmp_path / "a.GIF") as part:
        part.write_bytes(b"GIF89a")
    assert held(tmp_path) == {**theirs, "a.GIF": b"GIF89a", "a.GIF.1.bak": b"notes"}
    assert "a.GIF.1.bak" in capsys.readouterr().err


def test_a_link_stays_one(tmp_path):
    (tmp_path / "real.gif").write_bytes(b"GIF89a old")
    (tmp_path / "a.gif").symlink_to("real.gif")
    with whole(tmp_path / "a.gif") as part:
        part.write_bytes(b"GIF89a new")
    assert (tmp_path / "a.gif").is_symlink()
    assert held(tmp_path) == dict.fromkeys(["a.gif", "real.gif"], b"GIF89a new")
