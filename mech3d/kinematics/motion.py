"""The Motion: where everything is in each frame, and how fast it moves. (Contract; the body lands next.)"""


class Motion:
    """Shapes are for one design with F frames; a batch adds a first axis of n designs.

    scene: Scene                  mechanism: Mechanism (scene.mechanism for one design)
    time: (F,) seconds            input: (F,) degrees or units          input_unit: "deg" or the scene's units
    duration: float               periodic: bool, whether the run ends in the pose that it starts in
    assembled: True, or (n,) bool. Rows of designs that fail are masked (np.ma; NaN under the mask)
    points, links: tuples of names (links includes ground)
    notes: tuple[str, ...]        change_points: inputs at which it crosses one
    position / velocity / acceleration(point) -> (F, 3)
    pose(link) -> (F, 4, 4), link frame to world
    carried(link, local_xyz, order=0) -> (F, 3): position (0), velocity (1), acceleration (2) of any point of a link
    angular_velocity / angular_acceleration(link) -> (F, 3), rad/s, rad/s²
    axis(link) -> (3,) or None: the fixed direction about which the link turns
    angle / omega / alpha(link) -> (F,): degrees, unwrapped; rad/s; rad/s²
    coordinate(Coordinate, order=0) -> (F,): a joint's angle (deg, rad/s, rad/s²) or travel (units, /s, /s²)
    travel(joint, order=0) -> (F,): of a sliding joint
    at(times) -> Motion on the same branch at any times in [0, duration]; exact, not interpolated
    resampled(steps) -> Motion
    time_of(input) -> float: the first time at which the input has that value (InputError if never)
    per_drive(index) -> Motion in the same poses, whose velocities are those for that drive alone moving at
                        1 rad/s or 1 unit/s: the kinematic invariants, and the virtual velocities for drive effort
    """
