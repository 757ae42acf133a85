"""The Robot interface: all that the executive knows of a simulator or of hardware."""

from abc import ABC, abstractmethod

from skills.errors import UnlatchError
from skills.robot.camera import RgbdImage
from skills.robot.command import Capability, Command
from skills.robot.model import RobotModel
from skills.robot.state import RobotState


class RobotFaultError(UnlatchError):
    """The robot cannot go on safely. The executive answers with a protective stop."""

    def __init__(self, reason: str, message: str) -> None:
        super().__init__(reason, message)
        self.reason = reason
        self.message = message

    def __str__(self) -> str:
        return self.message


class Robot(ABC):
    model: RobotModel
    capabilities: frozenset[Capability]
    impact: float = 0.0
    """For an arm that yields only after a delay: the force on meeting something rigid (N per m/s)."""
    force_mismatch: float | None = None
    """How closely joint torques and force sensor agree while both are sound (N). None: do not compare."""
    is_lockstep: bool = False
    """Its clock advances only in `wait`, so a run can wait for slow work, and repeat."""

    @abstractmethod
    def now(self) -> float:
        """The robot's clock (s), from zero at the start. It runs on even if the sensors freeze."""

    @abstractmethod
    def read(self) -> RobotState:
        """The latest state."""

    @abstractmethod
    def write(self, command: Command) -> None:
        """Hand a command to the servo, which keeps to it until the next."""

    @abstractmethod
    def wait(self, period: float) -> None:
        """Return one period after the last wait ended, on the robot's clock."""

    def image(self, camera: str) -> RgbdImage | None:
        """The newest image of a camera in the robot file, or None if there is none yet. It never waits.

        It is called in every cycle until an image is new enough. A backend with no cameras leaves it out.
        """
        return None

    def come_to_rest(self) -> None:  # noqa: B027
        """Finish any stop of the backend's own. Called after the last command, before the run is judged."""

    @abstractmethod
    def close(self) -> None:
        """Leave the robot at rest and free its resources."""
