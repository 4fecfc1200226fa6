import errno

import pytest

from mech3d.errors import InputError
from mech3d.files import atomic, write_text


@pytest.mark.parametrize(
    ("trouble", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space left on device"), InputError)],
)
def test_an_interrupted_write_keeps_the_earlier_file(tmp_path, trouble, raised):
    path = write_text(tmp_path / "out.csv", "earlier")
    with pytest.raises(raised), atomic(path) as scratch:
        scratch.write_text("half")
        raise trouble
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("out.csv", "earlier")]


def test_a_folder_is_not_written_over(tmp_path):
    with pytest.raises(InputError, match="not a plain file"):
        write_text(tmp_path, "text")
