import os

import pytest

from skills.errors import InputError
from skills.files.output import Kind, Output

NOTE = Kind.marked("a note", rb"\Anote:")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out"


@pytest.mark.parametrize("before", [None, "", "note: old"])
def test_it_replaces_nothing_or_its_own_kind(path, before):
    if before is not None:
        path.write_text(before)
    Output(path, NOTE).write("note: é")
    assert path.read_bytes() == "note: é".encode()


def test_anything_else_needs_leave_and_an_input_is_never_replaced(path):
    path.write_text("mine")
    with pytest.raises(InputError, match="not a note that Unlatch wrote"):
        Output(path, NOTE)
    with pytest.raises(InputError, match="destroy an input"):
        Output(path, NOTE, [path.parent / "absent", path], overwrite=True)
    Output(path, NOTE, overwrite=True).write("note:")
    with pytest.raises(InputError, match="exists already"):
        Output(path, Kind("a file to edit"))


def test_a_file_that_appears_during_the_work_is_kept(path):
    output = Output(path, NOTE)
    path.write_text("mine")
    with pytest.raises(InputError):
        output.write("note:")
    assert path.read_text() == "mine"


@pytest.mark.parametrize("through_link", [False, True])
def test_an_interrupted_write_leaves_the_old_file_and_no_draft(path, through_link):
    path.write_text("note: old")
    path.chmod(0o640)
    link = path.with_name("link")
    link.symlink_to(path)
    output = Output(link if through_link else path, NOTE)
    with pytest.raises(KeyboardInterrupt), output.text() as file:
        file.write("note: half")
        file.flush()
        raise KeyboardInterrupt
    assert path.read_text() == "note: old" and set(path.parent.iterdir()) == {path, link}
    output.write("note: new")
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == ("note: new", 0o640, True)


def test_a_pipe_is_written_to_and_not_replaced(path):
    os.mkfifo(path)
    reader = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    Output(path, NOTE).write("note:")
    assert os.read(reader, 99) == b"note:" and path.is_fifo()
    os.close(reader)
