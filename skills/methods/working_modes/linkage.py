"""The geometry of the paper's arm: turret, shoulder, elbow, and a wrist that yaws and pitches."""

import math
from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import Array, clamp, norm
from skills.robot.model import RobotModel

TURRET, SHOULDER, ELBOW, WRIST_YAW, WRIST_PITCH = JOINTS = range(5)

_AXES = np.array([(0, 0, 1), (0, -1, 0), (0, -1, 0), (0, 0, 1), (0, -1, 0)])
_TOLERANCE = 0.005  # m
_FLATTEST_UPPER_ARM, _STEEPEST_UPPER_ARM = math.radians(37), math.radians(75)
_STEEPEST_FOREARM = math.radians(16)


@dataclass(frozen=True)
class Linkage:
    """With every joint at zero the arm is straight and level. A positive pitch raises it."""

    shoulder_height: float
    """The paper's l1 (m)."""
    upper_arm: float
    forearm: float
    hand: float
    """From the wrist to the tool point (m)."""

    @staticmethod
    def of(model: RobotModel) -> "Linkage | None":
        """None if the robot has another kind of arm, or its turret is not where the base turns."""
        straight = np.zeros(len(JOINTS))
        if len(model.ready) != len(JOINTS) or not np.allclose(
            model.jacobian(straight)[3:].T, _AXES, atol=0.01
        ):
            return None
        turret, shoulder, elbow, wrist, _ = model.joint_origins(straight)
        tool = model.tool_pose(straight).position
        in_line = all(norm(point[1:] - shoulder[1:]) < _TOLERANCE for point in (elbow, wrist, tool))
        if not in_line or max(norm(turret[:2]), norm(shoulder[:2])) > _TOLERANCE:
            return None
        return Linkage(float(shoulder[2]), norm(elbow - shoulder), norm(wrist - elbow), norm(tool - wrist))

    def reach(self, joints: Array) -> float:
        """From the turret's axis to the wrist, seen from above (m)."""
        shoulder, elbow = joints[SHOULDER], joints[ELBOW]
        return self.upper_arm * math.cos(shoulder) + self.forearm * math.cos(shoulder + elbow)

    def height(self, joints: Array) -> float:
        """Of the wrist above the floor (m)."""
        shoulder, elbow = joints[SHOULDER], joints[ELBOW]
        rise = self.upper_arm * math.sin(shoulder) + self.forearm * math.sin(shoulder + elbow)
        return self.shoulder_height + rise

    def elbow_for(self, shoulder: float, height: float) -> float:
        """The elbow's angle that puts the wrist at a height, or as near to it as it gets."""
        rise = height - self.shoulder_height - self.upper_arm * math.sin(shoulder)
        return math.asin(clamp(rise / self.forearm, -1, 1)) - shoulder

    def level(self, height: float) -> tuple[float, float]:
        """Shoulder and elbow that hold the forearm level at a height (equation 9).

        The forearm slopes up to a handle that the upper arm alone would not reach, and down to one so low
        that the arm would be stretched to the edge of its reach.
        """
        rise = height - self.shoulder_height
        least = min(
            self.upper_arm * math.sin(_FLATTEST_UPPER_ARM), rise + self.forearm * math.sin(_STEEPEST_FOREARM)
        )
        by_upper_arm = clamp(
            rise, max(least, -self.upper_arm), self.upper_arm * math.sin(_STEEPEST_UPPER_ARM)
        )
        shoulder = math.asin(by_upper_arm / self.upper_arm)
        return shoulder, self.elbow_for(shoulder, height)
