"""Every example in the README and the manual runs, page by page, and every link leads somewhere."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
import trimesh

from mech3d import limits
from mech3d.scene import read_scene
from mech3d.scene.schema import Document
from tests.support import need_module, need_opengl

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)([^\n]*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Text that comes directly after a block of commands is what they print, and each of its lines is looked for.
OUTPUT = re.compile(r"^```sh\n(?:(?!```).*\n)*```\s*```text\n((?:(?!```).*\n)*)```", re.MULTILINE)
# It takes a minute, so it runs only in tests/jobs/test_build.py, which also looks at all that it writes.
RUN_ELSEWHERE = "build looper"
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


@pages
def test_examples_run(page, command, monkeypatch, tmp_path):
    monkeypatch.setenv("FREECAD_USER_HOME", str(tmp_path))  # so that the add-on is not installed for the developer
    text, names = page.read_text(encoding="utf-8"), {}
    code = "".join(body for *_, body in BLOCK.findall(text))
    if ".step" in code or "freecad" in code:
        need_module("OCP")
    if "animate" in code:
        need_opengl()
    for stl in set(re.findall(r'mesh = "([\w-]+\.stl)"', text)):
        # Stands for the reader's own part: a plate, well clear of the mechanism.
        trimesh.creation.box((60, 60, 4)).apply_translation((0, 0, -150)).export(stl)
    for sample in re.findall(r"(?<!!)\[[^]]*\]\(([^):]+\.(?:stl|svg))\)", text):  # the reader is given these
        shutil.copy(page.parent / sample, ".")
    outputs = OUTPUT.findall(text)
    printed = ""  # by the block before
    for language, title, body in BLOCK.findall(text):
        saved = re.search(r'title="(.+)"', title) or re.match(r"# (\S+\.toml)\n", body)
        if saved:
            Path(saved[1]).write_text(body, encoding="utf-8")
        if added := re.match(r"# at the end of (\S+)\n", body):
            with Path(added[1]).open("a", encoding="utf-8") as file:
                file.write(f"\n{body}")
        if language == "text" and body in outputs:
            assert [line for line in body.splitlines() if not is_among(line, printed)] == [], printed
        printed = ""
        if language == "toml":
            read_scene(saved[1]) if saved else Document.model_validate(tomllib.loads(body))
        elif language == "python":
            exec(body, names)
        elif language == "sh":
            for line in re.findall(r"^(?:.*&& )?mech3d (.*)", body.replace("\\\n", ""), re.MULTILINE):
                if line == RUN_ELSEWHERE:
                    continue
                outcome = command(*shlex.split(line, comments=True))
                failing = re.search(r"# exits with (\d)$", line)
                assert outcome.status == (int(failing[1]) if failing else 0), f"mech3d {line}\n{outcome.err}"
                printed += outcome.out + outcome.err


def is_among(shown, printed):
    """Whether `shown` is a whole line of `printed`. `…` stands for any text, and the widths of columns may differ."""
    pattern = ".*".join(re.escape(piece.strip()) for piece in " ".join(shown.split()).split("…"))
    return any(re.fullmatch(pattern, " ".join(line.split())) for line in printed.splitlines())


def test_stale_output_is_noticed():
    printed = "Lever: passes\nClearance   1.69 mm between O cap and coupler"
    assert is_among("Clearance 1.69 mm between … coupler", printed)
    assert not is_among("Clearance 1.70 mm …", printed)
    assert not is_among("Clearance 1.69 mm", printed)
    assert not is_among("Lever: … coupler", printed)


@pages
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = [*re.findall(r"\]\(([^)#:]+)(?:#[\w-]+)?\)", prose), *re.findall(r'src="([^":]+)"', prose)]
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\(([^)#:]*)#([\w-]+)\)", prose):
        headings = re.findall(r"^#+ (.*)", (page.parent / (target or page.name)).read_text("utf-8"), re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], target


def test_the_stated_limits_are_the_real_ones():
    stated = (ROOT / "docs" / "scenes.md").read_text(encoding="utf-8").partition("## Limits")[2]
    for name, limit in vars(limits).items():
        if name.isupper():
            power = "10" + str(len(str(int(limit))) - 1).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
            assert any(
                form in stated for form in (f" {limit:,}", f" {limit / 1e6:g} M", f" {limit / 1e6:g} m", power)
            ), name
