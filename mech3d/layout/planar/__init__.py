"""Planar mechanisms as flat plates in layers, held by pins. A point in the plane is a complex number, x + iy.

1. `flattening` turns the mechanism into the xy plane, `coincident` hinges become one, and `view` is the run as seen
   from above.
2. The joints and couplings, as `forms` has them, draw their `pieces` on a `plan`: pins, plates and gears, each
   within a hull of `discs`. Counterweights add `lobes` to the plates.
3. `clashes` finds the pieces that would meet in the run, and `layers` keeps those apart with an integer `programme`.
   A mechanism of many plates gets its layers by `stacking`, which is quicker. `steering` keeps the pieces clear of the
   user's parts, which are `obstacles`, and lets the links reach their `holds` on them. Both work on `regions`.
4. `stack` gives the layers their heights. The joints build their parts on it, and then `plates` builds the links,
   with a `bracket` on the frame if any pin hangs from the front. A plate's shape is a `skeleton` of bars, which
   `tracing` turns into lines and arcs; a large wheel has `spokes`, and a gear stands on a `gear_foot`. The frame gets
   its `mounting`, holes or `feet`, outside the `room` taken. `members` records the pins and bars that carry the loads.
5. When all other parts are there, `obstruction` tells whether a hand crank or a motor has room.

Stages 2 and 3 are tried with each variant of the joints' hardware, and again after `narrowing` the links that graze
a pin, until one has no conflict or the `deadline` has passed.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice, product, takewhile

from mech3d.errors import MechanismError
from mech3d.kinematics import Motion
from mech3d.layout.builder import AssemblyBuilder
from mech3d.layout.planar.bracket import is_one_with_frame, place_post
from mech3d.layout.planar.clashes import Clash, find_clashes
from mech3d.layout.planar.deadline import Deadline
from mech3d.layout.planar.discs import Disc
from mech3d.layout.planar.flattening import Flattened
from mech3d.layout.planar.forms import PlanarCoupling, PlanarJoint
from mech3d.layout.planar.layers import Layers, clear_layers, conflicting_layers
from mech3d.layout.planar.narrowing import grazing_links, notes_on_narrowing
from mech3d.layout.planar.obstacles import Obstacle
from mech3d.layout.planar.plan import Plan
from mech3d.layout.planar.plates import build_plate, build_web
from mech3d.layout.planar.stack import Stack
from mech3d.layout.planar.stacking import stack_up, suits_stacking
from mech3d.layout.planar.steering import steered
from mech3d.layout.planar.view import Interval, TopView
from mech3d.layout.sizes import Sizing
from mech3d.model import GROUND

_MOST_VARIANTS = 200
_MOST_VARIANTS_TO_STEER = 4
_STEERING_SECONDS = 5  # for each of holding and only clearing, beyond the search for any layout
_MOST_SHEETS_FOR_SECOND_TRY = 30  # with more, the programme would only use up the time that thinner parts need


@dataclass(frozen=True)
class Subject:
    """What is to be laid out: a mechanism in the xy plane, and the usual forms of its hardware."""

    flat: Flattened
    joints: Sequence[PlanarJoint]
    couplings: Sequence[PlanarCoupling]
    obstacles: Sequence[Obstacle]
    build_bracket: Callable[[Stack, Disc], None]  # on this post, with the hardware that fixes it to the frame
    spacings: dict[Hashable, Interval] = field(default_factory=dict)  # kept by `clashes`, from size to size


@dataclass
class _Drawing:
    subject: Subject
    joints: Sequence[PlanarJoint]  # in the variant that was drawn
    plan: Plan
    holding: bool  # its plates reach out to the user's parts on them

    @cached_property
    def clashes(self) -> list[Clash]:
        return find_clashes(self.plan)

    def with_narrower_links(self) -> "_Drawing | None":
        """None if that would part no pieces."""
        links = grazing_links(self.plan, self.clashes)
        if not links:
            return None
        plan = Plan(self.plan.view, self.subject.obstacles, links)
        try:
            return replace(self, plan=_draw(plan, self.joints, self.subject.couplings, self.holding))
        except MechanismError:
            return None


def lay_out(builder: AssemblyBuilder, subjects: Sequence[Subject], deadline: Deadline) -> bool:
    """Build the first variant that has no conflict, of the first subject that has one; say whether one was found.

    If the user has parts, it is the first that holds them and clears them; else that clears them; else the first.
    """
    found = next(_layered(_drawings(builder, subjects), deadline), None)
    if found is None:
        return False
    if subjects[0].obstacles:
        drawing, layers = found
        usual = {link: layers.of[plate] for link, plate in drawing.plan.plates.items()}
        steer = partial(_steered, builder, subjects, usual)
        found = steer(holding=True) or steer(holding=False) or found
    _build(builder, *found)
    return True


@dataclass(frozen=True)
class Probe:
    """Tries other sizes without building their parts, until the deadline."""

    motion: Motion
    subjects: Sequence[Subject]
    deadline: Deadline

    @property
    def is_spent(self) -> bool:
        return self.deadline.passed

    def has_layout(self, sizing: Sizing) -> bool:
        return any(_layered(_drawings(AssemblyBuilder(self.motion, sizing), self.subjects), self.deadline))


def _steered(
    builder: AssemblyBuilder, subjects: Sequence[Subject], usual: Mapping[str, int], holding: bool
) -> tuple[_Drawing, Layers] | None:
    deadline = Deadline(_STEERING_SECONDS)
    drawings = takewhile(lambda drawing: drawing.plan.holds or not holding, _drawings(builder, subjects, holding))
    for drawing, first in islice(_layered(drawings, deadline), _MOST_VARIANTS_TO_STEER):
        if layers := steered(builder, drawing.plan, drawing.clashes, first, usual, deadline):
            return drawing, layers
    return None


def _layered(drawings: Iterable[_Drawing], deadline: Deadline) -> Iterator[tuple[_Drawing, Layers]]:
    """Those whose pieces can be kept apart."""
    second_tries = []
    for drawing in _each_then_narrowed(drawings):
        plan = drawing.plan
        if suits_stacking(plan):
            layers = stack_up(plan, drawing.clashes, deadline)
            if layers is None and len(plan.sheets) <= _MOST_SHEETS_FOR_SECOND_TRY:
                second_tries.append(drawing)
        else:
            layers = clear_layers(plan, drawing.clashes, deadline)
        if layers is not None:
            yield drawing, layers
        if deadline.passed:
            return
    # Stacking may miss an order, and it knows no bracket.
    for drawing in second_tries:
        if not deadline.passed and (layers := clear_layers(drawing.plan, drawing.clashes, deadline)):
            yield drawing, layers


def _each_then_narrowed(drawings: Iterable[_Drawing]) -> Iterator[_Drawing]:
    for drawing in drawings:
        yield drawing
        if narrowed := drawing.with_narrower_links():
            yield narrowed


def lay_out_with_conflict(builder: AssemblyBuilder, subjects: Sequence[Subject]) -> None:
    """Build with as few clashes as can be, to show what is in the way.

    It is the first variant with the most webs, so that nothing is blamed that a crankshaft would cure.
    """
    drawing = max(_drawings(builder, subjects), key=lambda drawing: len(drawing.plan.webs))
    _build(builder, drawing, conflicting_layers(drawing.plan, drawing.clashes))


def _build(builder: AssemblyBuilder, drawing: _Drawing, layers: Layers) -> None:
    plan = drawing.plan
    stack = Stack(plan, layers, builder)
    for form in sorted(drawing.joints, key=lambda form: not form.built_first):
        form.build(stack)
    for coupling in drawing.subject.couplings:
        coupling.build(stack)
    post = place_post(stack) if layers.front else None
    for link in plan.plates:
        if link not in plan.shaped_links:
            build_plate(stack, link, post if link == GROUND else None)
    if post and not is_one_with_frame(stack, post):
        drawing.subject.build_bracket(stack, post)
    for web in plan.webs:
        build_web(stack, web)
    builder.parts = {name: plan.view.flat.turned_back(part) for name, part in builder.parts.items()}
    builder.layer_normal = plan.view.flat.normal
    builder.conflict = layers.conflict
    builder.crowded_links = list(dict.fromkeys((first.link, second.link) for first, second in layers.excused))
    builder.notes += notes_on_narrowing(plan)
    for pin in layers.trapped:
        builder.notes.append(
            f"The pin of {pin.joint} has no way in: gears cover it on both sides, and neither has room for a hole. "
            f"Move {pin.joint} clear of their teeth and hubs."
        )


def _drawing_order(form: PlanarJoint) -> tuple[bool, bool]:
    """Joints that stay at a point go first. Slides may move to where there is room, and the frame has the most."""
    joint = form.joint
    return joint.slides, joint.slides and GROUND in joint.links


def _drawings(builder: AssemblyBuilder, subjects: Sequence[Subject], holding: bool = False) -> Iterator[_Drawing]:
    """Of each variant that can be drawn. If none can, the first one's error is raised."""
    failures = []
    any_drawn = False
    for subject in subjects:
        view = TopView(builder.motion, builder.sizing, subject.flat, subject.spacings)
        for variant in islice(_variants(view, sorted(subject.joints, key=_drawing_order)), _MOST_VARIANTS):
            try:
                plan = _draw(Plan(view, subject.obstacles), variant, subject.couplings, holding)
            except MechanismError as error:
                failures.append(error)
                continue
            any_drawn = True
            yield _Drawing(subject, variant, plan, holding)
    if not any_drawn:
        raise failures[0]


def _variants(view: TopView, joints: Sequence[PlanarJoint]) -> Iterator[list[PlanarJoint]]:
    """The joints' hardware, in every combination of the variants that its classes offer."""
    offers = []
    for form_class in dict.fromkeys(type(form) for form in joints):
        own_joints = [form.joint for form in joints if type(form) is form_class]
        offers.append(form_class.variants(view, own_joints))
    for combination in product(*offers):
        by_joint = {form.joint: form for form in joints}
        for substitutes in combination:
            by_joint |= {form.joint: form for form in substitutes}
        yield list(by_joint.values())


def _draw(plan: Plan, joints: Sequence[PlanarJoint], couplings: Sequence[PlanarCoupling], holding: bool) -> Plan:
    for coupling in couplings:
        coupling.draw_pins(plan)
    for joint in joints:
        joint.draw(plan)
    plan.draw_plates()
    for coupling in couplings:
        coupling.draw(plan)
    plan.draw_lobes()
    if holding:
        plan.draw_holds()
    return plan
