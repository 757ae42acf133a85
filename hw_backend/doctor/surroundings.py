"""Whether odometry, scanners and cameras show the surroundings truly."""

import math
from collections.abc import Iterator

import numpy as np

from hw_backend.cameras import Camera
from hw_backend.doctor.finding import Finding
from hw_backend.link import Link
from hw_backend.messages import OdometrySample, ScanSample
from hw_backend.scanner import Scanner, is_valid
from skills.robot import urdf
from skills.robot.geometry import Pose, norm, wrap
from skills.robot.interface import RobotFaultError
from skills.robot.model import RobotModel

_SAME_PLACE, _SAME_HEADING = 0.03, 0.03  # m, rad
_CROWDED = 0.1  # m from the outline
_CAMERA_PATIENCE, _CAMERA_POLL = 5.0, 0.05  # s
_OLDEST_IMAGE = 2.0  # s


def odometry_findings(model: RobotModel, samples: list[OdometrySample]) -> Iterator[Finding]:
    frames = sorted({(sample.frame, sample.child_frame) for sample in samples})
    if len(frames) > 1:
        cause = f"Its frames change: {', '.join(' to '.join(pair) for pair in frames)}"
        yield Finding("error", "odometry", cause, "Name a topic that has one source.")
    for frame, child in frames[:1]:
        remedy = "Name a topic that gives the pose of the URDF's root, or make that frame the root."
        if frame.rpartition("/")[2] in ("map", "earth"):
            cause = f"It is in the frame '{frame}', in which the robot may jump"
            yield Finding("warning", "odometry", cause, "Name the odometry itself, not a localisation.")
        if pose := _link(model, child):
            shift, turn = norm(pose.position[:2]), _heading(pose)
            if shift > _SAME_PLACE or abs(turn) > _SAME_HEADING or pose.rotation[2, 2] < 0:
                apart = f"{shift:.2f} m and {math.degrees(turn):.0f} degrees"
                yield Finding(
                    "error", "odometry", f"It is of '{child}', {apart} from the URDF's root", remedy
                )
        elif child:
            cause = f"It is of '{child}', which is no link of the URDF, and is taken for the root"
            yield Finding("warning", "odometry", cause, remedy)


def scanner_findings(model: RobotModel, scanner: Scanner, sweeps: list[ScanSample]) -> Iterator[Finding]:
    """The scanner learns here which of its beams end on the robot."""
    subject, mount = f"scanner {scanner.mount.topic}", scanner.mount
    if not (valid := [sweep for sweep in sweeps if is_valid(sweep)]):
        if sweeps:
            cause = "It sees nothing: its ranges are missing, NaN, zero or -Inf"
            yield Finding("error", subject, cause, "Uncover it, or check its driver.")
        return
    if pose := _link(model, valid[-1].frame):
        is_there = norm(pose.position[:2] - mount.pose[:2]) <= _SAME_PLACE
        is_there &= abs(wrap(_heading(pose) - mount.pose[2])) <= _SAME_HEADING
        if not is_there or mount.upside_down != (pose.rotation[2, 2] < 0):
            x, y, _ = pose.position.round(3).tolist()
            remedy = (
                f"By the URDF it has position: [{x}, {y}], yaw_deg: {math.degrees(_heading(pose)):.0f}, "
                f"and in ros.scan upside_down: {str(pose.rotation[2, 2] < 0).lower()}."
            )
            yield Finding("error", subject, f"'{valid[-1].frame}' is not where the robot file says", remedy)
    gaps = scanner.learn_body(valid)
    if np.isinf(gaps).all():
        yield Finding("warning", subject, "No beam hits anything", "Check that it sees a wall.")
    elif crowded := int(((gaps < _CROWDED) & ~scanner.on_body).sum()):
        cause = f"{crowded} beams end within {_CROWDED:g} m of the base, and may leave it no route"
        yield Finding("warning", subject, cause, "If they hit the robot itself, enlarge base.outline.")
    elif scanner.on_body.any():
        yield Finding("ok", subject, f"{scanner.on_body.sum()} beams end on the robot, and are left out")


def camera_finding(camera: Camera, link: Link, is_needed: bool) -> Finding:
    subject, topics = f"camera {camera.name}", camera.topics
    try:
        for topic in (topics.colour, topics.depth, topics.info):
            if not link.peers(topic).publishers:
                raise RobotFaultError("", f"Nothing publishes {topic}")
        deadline = link.steady() + _CAMERA_PATIENCE
        while (image := camera.image(link)) is None:
            if link.steady() > deadline:
                raise RobotFaultError(
                    "", "No colour and depth of the same moment have come, with their CameraInfo"
                )
            link.sleep_until(link.steady() + _CAMERA_POLL)
        if abs(age := link.stamp() - image.time) > _OLDEST_IMAGE:
            raise RobotFaultError("", f"Its stamps are {age:.1f} s behind our clock")
    except RobotFaultError as fault:
        remedy = f"Check ros.cameras.{camera.name}. A task that gives task.handle needs no camera."
        return Finding("error" if is_needed else "warning", subject, fault.message.rstrip("."), remedy)
    size = f"{image.intrinsics.width} by {image.intrinsics.height} pixels"
    return Finding("ok", subject, f"{size}, {(image.depth > 0).mean():.0%} with a depth")


def _link(model: RobotModel, frame: str) -> Pose | None:
    """A frame's name may have the robot's namespace before it."""
    poses = urdf.link_poses(model.urdf)
    return poses.get(frame) or poses.get(frame.rpartition("/")[2])


def _heading(pose: Pose) -> float:
    return math.atan2(pose.rotation[1, 0], pose.rotation[0, 0])
