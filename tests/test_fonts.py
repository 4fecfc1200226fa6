from matplotlib.font_manager import FontProperties, findfont

from mech3d.fonts import fonts_for


def test_matplotlib_finds_our_own_font_by_the_name_that_is_given_for_it():
    fonts = fonts_for("crank, кривошип, φ")
    assert (fonts.families, fonts.missing) == (["DejaVu Sans"], set())
    assert findfont(FontProperties(family=fonts.families), fallback_to_default=False).endswith("DejaVuSans.ttf")
