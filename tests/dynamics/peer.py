"""A crank, a rod and a rocker in MuJoCo, from the poses at the start of a run alone."""

import numpy as np
from scipy.spatial.transform import Rotation

from tests.dynamics.machines import centre_and_tensor


def words(numbers):
    return " ".join(f"{number:.17g}" for number in np.ravel(numbers))


def model_of(motion, step):
    """Every body's frame is the world's at the start. The loop is closed at B, as stiffly as the step allows."""
    start = motion.at(0)
    crank, rod, rocker = (link for link in motion.links if link != "ground")

    def body(link, point, inner=""):
        mass, local, tensor = centre_and_tensor(start, link)
        moments, axes = np.linalg.eigh(tensor[0])
        quaternion = np.roll(Rotation.from_matrix(axes * np.linalg.det(axes)).as_quat(), 1)
        joint = motion.mechanism.joints[point]
        kind = 'type="ball"' if joint.is_ball else f'axis="{words(joint.axes[joint.links[0]])}"'
        return f"""<body name="{link}"><joint name="{point}" {kind} pos="{words(start.position(point) / 1000)}"/>
            <inertial pos="{words(start.carried(link, local) / 1000)}" quat="{words(quaternion)}" mass="{mass}"
                diaginertia="{words(moments)}"/>{inner}</body>"""

    gravity = [*motion.scene.document.dynamics.gravity, 0][:3]
    return f"""<mujoco><option timestep="{step}" integrator="RK4" gravity="{words(gravity)}"/>
        <worldbody>{body(crank, "O", body(rod, "A"))}{body(rocker, "Q")}</worldbody>
        <equality><connect body1="{rod}" body2="{rocker}" anchor="{words(start.position("B") / 1000)}"
            solref="{2 * step} 1" solimp="0.9999 0.9999 0.001"/></equality></mujoco>"""


def crank_angle(mujoco, xml, torque, duration):
    """In radians from the start, at the end."""
    model = mujoco.MjModel.from_xml_string(xml)
    data = mujoco.MjData(model)
    data.qfrc_applied[0] = torque
    mujoco.mj_step(model, data, round(duration / model.opt.timestep))
    return data.qpos[0]
