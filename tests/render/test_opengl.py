import sys

import pytest

from tests.render.rigs import python

SCRIPT = """
import sys
from pathlib import Path
from mech3d.errors import SetupError
from mech3d.render.film import animate
from mech3d.render.report import report_html
from tests.render.rigs import four_bar

Path(sys.argv[1], "report.html").write_text(report_html(four_bar()), encoding="utf-8")
try:
    animate(four_bar(), Path(sys.argv[1], "film.mp4"))
except SetupError as error:
    print(error)
assert not any(name.startswith(("vtk", "pyvista")) for name in sys.modules)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the libraries are hidden by way of Linux's loader")
def test_where_opengl_cannot_load_the_error_names_the_package_and_the_report_is_still_written(tmp_path):
    broken, out = tmp_path / "lib", tmp_path / "out"
    broken.mkdir(), out.mkdir()
    for library in ("libOSMesa", "libEGL", "libGL", "libGLX", "libOpenGL"):
        for ending in ("", ".0", ".1", ".6", ".8"):
            (broken / f"{library}.so{ending}").touch()  # found first, and no library
    run = python("-c", SCRIPT, out, LD_LIBRARY_PATH=str(broken))
    assert (run.returncode, run.stderr) == (0, "")
    assert "apt install libosmesa6" in run.stdout
    assert [path.name for path in out.iterdir()] == ["report.html"]
