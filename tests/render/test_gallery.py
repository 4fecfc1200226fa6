import re

from PIL import Image

from mech3d.render.gallery import gallery
from tests.render.rigs import COUPLER, FOUR_BAR, four_bar, where
from tests.support import need_opengl


def test_the_page_shows_a_small_picture_of_each_scene(tmp_path):
    need_opengl()
    page, *pictures = gallery({"one": four_bar(), "two": four_bar('description = "a < b"\n' + FOUR_BAR)}, tmp_path)
    text = page.read_text(encoding="utf-8")
    assert [tmp_path / source for source in re.findall('src="(.*?)"', text)] == pictures and "a &lt; b" in text
    for picture in pictures:
        assert picture.stat().st_size < 60_000 and len(where(Image.open(picture), COUPLER)) > 3000
