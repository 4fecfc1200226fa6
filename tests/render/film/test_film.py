from dataclasses import replace
from itertools import pairwise

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageSequence

from mech3d.errors import InputError
from mech3d.render.film import animate
from mech3d.render.style.theme import MARKED, THEMES
from mech3d.solids.shapes import Box
from tests.render.rigs import COUPLER, CRANK, FOUR_BAR, ROCKER, four_bar, part, post, where
from tests.support import need_opengl

LIGHT = THEMES["light"]
QUICK = {"size": (320, 180), "quality": "draft"}


@pytest.fixture
def still(tmp_path):
    need_opengl()

    def take(assembly=None, **options):
        (path,) = animate(assembly or four_bar(), tmp_path / "still.png", **{**QUICK, "size": (640, 360), **options})
        with Image.open(path) as picture:
            return picture.copy()

    return take


@pytest.fixture
def frames(tmp_path):
    need_opengl()

    def take(assembly=None, **options):
        paths = animate(assembly or four_bar(), tmp_path / "f-###.png", **{**QUICK, "duration": 1, **options})
        assert [path.name for path in paths] == [f"f-{number:03}.png" for number in range(len(paths))]
        return [np.asarray(Image.open(path), float) for path in paths]

    return take


def drawn(picture):
    """(n, 2): x and y of every pixel that is not white."""
    return np.argwhere(np.asarray(picture)[..., :3].min(axis=-1) < 245)[:, ::-1]


def steps(frames):
    """How much the picture changes from each frame to the next, and from the last to the first."""
    return np.array([np.abs(after - before).mean() for before, after in pairwise([*frames, frames[0]])])


def test_an_mp4_is_h264_of_the_asked_length_and_every_frame_moves(tmp_path, capfd):
    need_opengl()
    (path,) = animate(four_bar(), tmp_path / "film: a.mp4", size=(321, 180), quality="draft", duration=2, fps=10)
    assert capfd.readouterr() == ("", "")
    reader = imageio_ffmpeg.read_frames(str(path))
    facts = next(reader)
    film = [np.frombuffer(frame, np.uint8).reshape(180, 322, 3).astype(float) for frame in reader]
    assert (facts["codec"], facts["pix_fmt"][:7], facts["fps"], len(film)) == ("h264", "yuv420p", 10, 20)
    assert steps(film).min() > 1
    assert film[0][0, 0].min() >= 253  # the background matches a white slide
    assert len(where(Image.fromarray(film[5].astype(np.uint8)), COUPLER)) > 1000


def test_a_gif_loops_for_ever(tmp_path):
    need_opengl()
    (path,) = animate(four_bar(), tmp_path / "film.GIF", **QUICK, duration=0.8)
    with Image.open(path) as gif:
        assert (gif.n_frames, gif.info["loop"], gif.info["duration"], gif.size) == (20, 0, 40, (320, 180))
        film = [np.asarray(frame.convert("RGB"), float) for frame in ImageSequence.Iterator(gif)]
    assert steps(film).min() > 1 and film[0][0, 0].min() == 255


@pytest.mark.parametrize(
    ("text", "options"),
    [(FOUR_BAR, {}), (FOUR_BAR + "stop = 150", {}), (FOUR_BAR, {"orbit": 360}), (FOUR_BAR, {"orbit": 70})],
    ids=["periodic", "out and back", "round", "to and fro"],
)
def test_a_film_loops_without_a_jump_and_is_framed_on_the_whole_motion(frames, text, options):
    film = frames(four_bar(text), **options)
    changes = steps(film)
    assert changes.min() > 0.3 and changes[-1] < 1.2 * max(changes[0], changes[-2])
    reach = np.concatenate([drawn(frame) for frame in film])
    assert (reach.min(axis=0) > 2).all() and (reach.max(axis=0) < (317, 177)).all()
    assert (np.ptp(reach, axis=0) / (320, 180)).max() > 0.75


def test_a_still_is_to_scale_at_the_asked_input(still):
    picture = still(camera="front", at=90, traces=False)
    crank, plate = where(picture, CRANK), drawn(picture)
    plate = plate[plate[:, 1] > plate[:, 1].max() - 3]  # the back plate's foot: x from -15 to 115, at y = -15
    scale = np.ptp(plate[:, 0]) / 130
    low, high = (np.array([crank.min(axis=0), crank.max(axis=0)]) - (plate[:, 0].min(), plate[:, 1].max())) / scale
    assert (low[0] - 15, high[0] - 15, -high[1] - 15) == pytest.approx((-7, 7, -7), abs=1)


def test_full_quality_is_anti_aliased_and_a_draft_is_not(still):
    draft, full = (still(quality=quality, transparent=True).getchannel("A") for quality in ("draft", "full"))
    assert len(draft.getcolors()) == 2 and len(full.getcolors()) >= 5


def test_a_transparent_still_over_white_is_the_ordinary_one(still):
    clear, usual = still(quality="full", transparent=True, labels=True), still(quality="full", labels=True)
    assert clear.getpixel((0, 0))[3] == 0
    laid = Image.alpha_composite(Image.new("RGBA", clear.size, "white"), clear).convert("RGB")
    assert np.quantile(np.abs(np.asarray(laid, float) - np.asarray(usual)), 0.999) < 6  # so it has no dark fringe


def test_marked_parts_are_red_and_the_rest_have_no_hue(still):
    picture = still(four_bar(extra=[post()]), marked=("post", "crank"), time=0.25, caption="crank $hits$ 柱")
    assert len(where(picture, MARKED)) > 800
    assert not any(len(where(picture, colour)) for colour in (CRANK, COUPLER, ROCKER))
    assert len(drawn(picture.crop((0, 0, 640, 22)))) > 100


def test_a_long_caption_keeps_its_end(still):
    fault = "housing and rocker come within 0.05 mm at an input of 329.23°, under the required limit of"
    first, second = (np.asarray(still(caption=f"{fault} {limit}"))[:22] for limit in (0.1, 0.8))
    assert (first != second).any()


def test_the_velocity_arrow_of_a_crank_pin_is_square_to_the_crank_and_its_acceleration_points_home(still):
    picture = still(camera="front", at=0, arrows=["velocity", "acceleration"], points="A", traces=False)
    above_key = picture.crop((0, 0, 640, 320))
    velocity, acceleration = where(above_key, LIGHT.velocity), where(above_key, LIGHT.acceleration)
    assert np.ptp(velocity[:, 1]) > 5 * np.ptp(velocity[:, 0])
    assert np.ptp(acceleration[:, 0]) > 5 * np.ptp(acceleration[:, 1])
    assert velocity[:, 1].mean() < acceleration[:, 1].mean() and acceleration[:, 0].mean() < velocity[:, 0].mean()


@pytest.mark.parametrize(
    "options",
    [
        {"labels": True},
        {"ghosts": 4},
        {"explode": 1},
        {"traces": False},
        {"zoom": 2},
        {"up": "-z"},
        {"camera": (70, 5)},
    ],
    ids=lambda options: next(iter(options)),
)
def test_each_option_shows(still, options):
    assert (np.asarray(still(**options)) != np.asarray(still())).any(axis=-1).sum() > 300


def test_the_plot_s_cursor_keeps_pace_with_the_model(frames):
    film = frames(plot="velocity", size=(640, 360), fps=4)
    ink = [(np.abs(frame[:, 384:] - (0x1C, 0x21, 0x28)).max(axis=-1) < 4).sum(axis=0) for frame in film]
    places = np.argmax(ink, axis=1)
    assert np.diff(places).min() > 30 and np.ptp(np.diff(places)) <= 1


def test_two_scenes_stand_side_by_side_at_one_scale(still):
    picture = still(beside=four_bar(overrides={"crank": 25}), camera="front", at=270, traces=False)
    feet = [drawn(picture.crop(box)) for box in ((0, 30, 320, 360), (320, 30, 640, 360))]
    rockers = [where(picture.crop(box), ROCKER) for box in ((0, 30, 320, 360), (320, 30, 640, 360))]
    assert np.ptp(feet[0][:, 0]) == pytest.approx(np.ptp(feet[1][:, 0]), abs=1)  # each spans its 130 mm plate
    assert min(map(len, rockers)) > 500


def test_a_call_overrides_the_scene_s_table(still):
    assembly = four_bar(FOUR_BAR + '[film]\ntheme = "dark"\nsize = [200, 100]')
    stored, overridden = still(assembly, size=None), still(assembly, theme="light")
    assert (stored.size, stored.getpixel((0, 0))) == ((200, 100), (0x14, 0x17, 0x1C))
    assert (overridden.size, overridden.getpixel((0, 0))) == ((640, 360), (255, 255, 255))


def test_the_picture_does_not_depend_on_the_simulation_s_steps(still):
    assert still(four_bar(steps=3)) == still(four_bar(steps=1000))


def test_a_scene_with_no_traces_and_no_moving_parts_is_still_drawn(still):
    assembly = four_bar("trace = []\n" + FOUR_BAR)
    assert len(drawn(still(replace(assembly, parts=assembly.parts[:1]), arrows="velocity", explode=1, zoom=2))) > 1000


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.avi", {}, r"\.mp4, \.gif or \.png"),
        ("a.png", {"size": (9000, 100)}, "size: .*limit of 8192"),
        ("a.png", {"size": "big"}, r"size: expected \[width, height\]"),
        ("a.png", {"size": (100, 100), "plot": "position"}, "size: a picture with a plot"),
        ("a.mp4", {"duration": 900}, "duration: 22500 frames are past the limit"),
        ("a.mp4", {"duration": float("nan")}, "duration"),
        ("a.mp4", {"duration": 0}, "duration"),
        ("a.mp4", {"transparent": True}, "transparent"),
        ("a.mp4", {"at": 30}, "at: only a still"),
        ("a.gif", {"fps": 60}, "fps: a GIF"),
        ("a.png", {"camera": "fornt"}, "Did you mean 'front'"),
        ("a.png", {"ghost": 3}, "Did you mean 'ghosts'"),
        ("a.png", {"points": ["Z"]}, "points: unknown point 'Z'"),
        ("a.png", {"marked": ["crnak"]}, "Did you mean 'crank'"),
        ("a.png", {"time": 7}, "outside the run"),
    ],
)
def test_a_wrong_call_is_refused_and_writes_nothing(tmp_path, name, options, message):
    with pytest.raises(InputError, match=message):
        animate(four_bar(), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_a_fault_in_the_table_is_named_by_its_line(tmp_path):
    with pytest.raises(InputError, match=r"rig.toml, line 20: film.at: the input never reaches 200"):
        animate(four_bar(FOUR_BAR + "stop = 90\n[film]\nat = 200"), tmp_path / "a.png")


def test_a_cover_is_drawn_see_through(still):
    cover = part("cover", "ground", Box((-60, -60, 30), (180, 120, 32)), "#cccccc", "user")
    assert len(where(still(four_bar(extra=[cover]), camera="front"), COUPLER)) > 1000
