"""The `ros` section of a robot file: the robot's topics, and the limits that the adapter keeps."""

import re
from typing import Annotated, Literal, TypeAlias

from pydantic import AfterValidator, Field, field_validator, model_validator
from typing_extensions import Self

from skills.files.section import Section


def _full_topic_name(name: str) -> str:
    if not re.fullmatch(r"(/[A-Za-z_][A-Za-z0-9_]*)+", name):
        raise ValueError("must be a topic's full name, such as /arm/commands")
    return name


Topic = Annotated[str, Field(max_length=200), AfterValidator(_full_topic_name)]
Interface: TypeAlias = Literal["forward", "trajectory", "trajectory_action"]


class JointController(Section):
    """Parts that name the same topic share one controller, and get one message."""

    topic: Topic
    """Or the action's name."""
    rate: float | None = Field(default=None, ge=2, le=1000)
    """The most messages or goals that it takes in a second. Default: what suits the interface."""


class ArmController(JointController):
    topic: Topic = "/arm_controller/commands"
    interface: Interface = "forward"
    joints: tuple[str, ...] | None = None
    """In the order of the controller's `joints` parameter. Default: that of `arm.joints`."""
    mode: Literal["position", "velocity", "effort"] = "position"
    watchdog: float | None = Field(default=None, gt=0, le=0.5)
    """Declares that the robot itself stops the arm after this long without a command (s)."""
    carries_own_weight: bool = False
    """In effort mode: the drives add gravity compensation to the torque that they are sent."""

    @model_validator(mode="after")
    def _suits_its_mode(self) -> Self:
        if self.mode != "position" and self.interface != "forward":
            raise ValueError(f"{self.mode} mode needs 'interface: forward', as a trajectory holds positions")
        if self.mode != "position" and self.watchdog is None:
            raise ValueError(
                f"{self.mode} mode needs a watchdog on the robot's side, as a forward controller keeps the "
                "last command for ever. Declare yours with 'watchdog: SECONDS', or use 'mode: position'"
            )
        return self


class LiftController(JointController):
    topic: Topic = "/lift_controller/commands"
    interface: Interface = "forward"


class GripperController(JointController):
    topic: Topic = "/gripper_controller/commands"
    interface: Literal[Interface, "gripper_action", "parallel_gripper_action"] = "forward"
    joints: tuple[str, ...] | None = Field(default=None, min_length=1)
    """Those of the tool's fingers that the controller drives, in its order. Default: the tool's own list."""
    max_effort: float | None = Field(default=None, gt=0)
    """Sent with a gripper action's goal. Default: the tool's `force`."""


class BaseController(Section):
    topic: Topic = "/base_controller/cmd_vel"
    stamped: bool = True
    """TwistStamped, or else Twist."""
    odometry: Topic = "/base_controller/odom"


class ForceSensor(Section):
    topic: Topic = "/force_torque_sensor_broadcaster/wrench"
    frame: str | None = None
    """The link in whose frame the wrench is given. Default: the child of the `sensor` joint."""
    frame_id: str | None = None
    """What the messages call that frame, if that is a name which the URDF lacks."""
    position: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """Of the wrench's frame in that link (m)."""
    rpy_deg: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """Of the wrench's frame in that link."""
    sign: Literal[1, -1] = 1
    """1 if pushing the tool along an axis reads positive on that axis, else -1."""
    weight_removed: bool = False
    """The driver has already taken the tool's weight out."""
    max_bias: float = Field(default=30.0, gt=0)
    """The most that it may read with nothing touching the tool (N)."""
    noiseless: bool = False
    """It may repeat a reading exactly, as simulators do. Otherwise that counts as frozen."""


class RangeScanner(Section):
    topic: Topic = "/scan"
    position: tuple[float, float] = (0.0, 0.0)
    """On the base: forward and left (m). Default: the robot file's `scanner.position`."""
    yaw_deg: float = 0.0
    """Default: the robot file's `scanner.yaw_deg`."""
    upside_down: bool = False


class CameraTopics(Section):
    colour: Topic
    depth: Topic
    """Registered to the colour image."""
    info: Topic
    """The colour image's CameraInfo."""


class EmergencyStop(Section):
    topic: Topic = "/emergency_stop"
    pressed: bool = True
    """The value that means stop."""
    max_age: float | None = Field(default=None, gt=0)
    """If it is published regularly: a longer silence is a protective stop (s)."""


class SafetyLimits(Section):
    force: float = Field(default=150.0, gt=0)
    """At the tool; more is a protective stop (N)."""
    moment: float = Field(default=20.0, gt=0)
    """Likewise (Nm)."""
    joint_speed: float = Field(default=1.0, gt=0, le=1)
    """Share of each joint's velocity limit in the URDF."""
    torque: float = Field(default=1.0, gt=0, le=1)
    """Share of each joint's effort limit in the URDF."""
    step: float = Field(default=0.03, gt=0, le=0.2)
    """The most that a joint's target moves from one message to the next (rad)."""
    following_error: float = Field(default=0.25, gt=0, le=1)
    """How far a joint may be from its target; more is a protective stop (rad)."""
    state_age: float = Field(default=0.06, gt=0, le=5)
    """The oldest that arm and force readings may be; more is a protective stop (s)."""


class AdmittanceTuning(Section):
    stiffness: float = Field(default=5000.0, ge=500, le=1e6)
    """Of the position-controlled arm, at the tool, in its softest direction, in the ready posture (N/m)."""
    latency: float = Field(default=0.025, ge=0.005, le=0.2)
    """From a command until its effect shows in the force readings (s)."""
    impact: float | None = Field(default=None, gt=0, le=1e5)
    """Peak force on meeting something rigid, per speed (Ns/m). Default: 9 x stiffness x latency."""


class ServedDrivers(Section):
    """How `unlatch serve` imitates this robot's drivers. The adapter does not read it."""

    state_rate: float = Field(default=250.0, ge=1, le=250)
    """Of joint states and wrench (Hz)."""
    odometry_rate: float = Field(default=50.0, ge=1, le=250)
    """Hz."""
    base_timeout: float = Field(default=0.1, ge=0, le=10)
    """For which the base follows a twist (s). With 0 it does so for one cycle, as a mecanum controller."""
    stiffness: float = Field(default=5000.0, ge=500, le=10_000)
    """Of the held arm at the tool, in its softest direction (N/m)."""
    wraps_joints: bool = False
    """Continuous joints are reported within half a turn either way."""


class RosDescription(Section):
    speed: float = Field(default=1.0, ge=0.05, le=1)
    """Runs the whole task in slow motion: 0.25 takes four times as long."""
    rate: float = Field(default=200.0, ge=100, le=1000)
    """At which commands are published (Hz)."""
    joint_states: tuple[Topic, ...] = Field(default=("/joint_states",), min_length=1)
    effort_scale: dict[str, float] = Field(default_factory=dict)
    """For joints that report current or per cent: the torque for one unit of that (Nm or N)."""
    use_sim_time: bool = False
    """Go by /clock, as with Gazebo or Isaac Sim."""
    lock_step: bool = False
    """The same, with a simulator that moves on only as far as it is asked: `unlatch serve --lock-step`."""
    arm: ArmController = ArmController()
    lift: LiftController = LiftController()
    gripper: GripperController = GripperController()
    base: BaseController = BaseController()
    wrench: ForceSensor = ForceSensor()
    scan: RangeScanner | tuple[RangeScanner, ...] = RangeScanner()
    """With several scanners, a list in their order."""
    cameras: dict[str, CameraTopics] = Field(default_factory=dict)
    """By the camera's name in the robot file. Default: RealSense's topics under that name."""
    emergency_stop: EmergencyStop | None = EmergencyStop()
    """`null` if the robot does not publish it."""
    limits: SafetyLimits = SafetyLimits()
    admittance: AdmittanceTuning = AdmittanceTuning()
    served: ServedDrivers = ServedDrivers()

    @property
    def has_simulated_time(self) -> bool:
        return self.use_sim_time or self.lock_step

    @property
    def scans(self) -> tuple[RangeScanner, ...]:
        return (self.scan,) if isinstance(self.scan, RangeScanner) else self.scan

    @field_validator("joint_states", mode="before")
    @classmethod
    def _one_or_many(cls, topics: object) -> object:
        return (topics,) if isinstance(topics, str) else topics
