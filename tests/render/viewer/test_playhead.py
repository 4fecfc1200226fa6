import pytest

import mech3d
from mech3d.formats.contents.keyframes import keyframes
from mech3d.formats.request import ExportRequest
from mech3d.render.playback import playing_seconds
from mech3d.render.viewer.playhead import Playhead
from tests.dynamics.machines import arm


@pytest.mark.parametrize(("drive", "comes_back"), [({"stop": 90}, True), ({"torque": 0.01, "time": 1}, False)])
def test_a_driven_stroke_is_played_back_and_a_free_run_never(drive, comes_back):
    motion = mech3d.simulate(arm(drive, links={"arm": {"mass": 0, "inertia": 0.01}}))
    playhead = Playhead(share=0.9)
    for _ in range(2):
        playhead.advance(0.2 * playing_seconds(motion), motion)
    assert playhead.share == pytest.approx(0.8 if comes_back else 0.3)
    keys = keyframes(ExportRequest(motion))
    assert keys.motion.time[keys.frames[-1]] == pytest.approx(0 if comes_back else motion.duration)
