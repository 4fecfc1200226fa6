"""The HTML report: one file that needs no network to read, and no OpenGL to write.

1. `run_data` chooses the page's frames, and gathers the plots that go with them.
2. `model_data` turns the drawable into compact meshes, tracks of poses, and cameras.
3. `packing` writes those as JSON and one compressed block of arrays.
4. `tables` writes the figures, clearances and dimensions, and `loads` the forces and the strength, by `markup`.
5. `page` puts it all in web/page.html, with the scripts that draw the model and the plots in the browser.
"""

from mech3d.render.report.page import notebook_html, report_html

__all__ = ["notebook_html", "report_html"]
