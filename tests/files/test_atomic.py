import errno
import os
import stat

import pytest

from rqoc.files.atomic import check_writable, write_bytes, write_text
from rqoc.model.errors import InputError


def test_text_is_utf8_with_ordinary_permissions(tmp_path):
    path = tmp_path / "new" / "a.txt"
    write_text(path, "ε\n")
    assert path.read_bytes() == "ε\n".encode()
    (tmp_path / "ordinary").touch()
    assert path.stat().st_mode == (tmp_path / "ordinary").stat().st_mode
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("failure", "raised", "words"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), InputError, r"out\.bin.*No space left"),
        (KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_failure_leaves_the_old_file_and_nothing_else(write, monkeypatch, failure, raised, words):
    def fail(descriptor):
        raise failure

    path = write("old", "out.bin")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised, match=words):
        write_bytes(path, b"new")
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_link_is_written_through_and_a_private_file_stays_private(write, tmp_path):
    real = write("old", "real")
    real.chmod(0o600)
    (tmp_path / "link").symlink_to(real)
    write_text(tmp_path / "link", "new")
    assert real.read_text() == "new"
    assert stat.S_IMODE(real.stat().st_mode) == 0o600


def test_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_text(pipe, "data")
    assert os.read(reader, 10) == b"data"
    os.close(reader)


def test_longest_name_can_be_written(tmp_path):
    write_text(tmp_path / ("n" * 255), "")


def test_early_check_leaves_nothing(tmp_path):
    check_writable(tmp_path / "a" / "b" / "out.npz")
    assert not list(tmp_path.iterdir())


def test_early_check_refuses_what_writing_would(write, tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        check_writable(tmp_path)
    with pytest.raises(InputError, match="plain is a file, not a folder"):
        check_writable(write("", "plain") / "out.npz")
