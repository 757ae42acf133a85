"""The arm as five joint modules, each under the law of its own working mode."""

from abc import abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from skills.controllers.active_joint import ActiveJoint, Adaptation, Module, Reference
from skills.controllers.joint_modes import JointModes, Mode
from skills.controllers.passive_joint import PassiveJoint
from skills.methods.working_modes.linkage import JOINTS, Linkage
from skills.ports import HandleSkill
from skills.robot.command import Capability, Command
from skills.robot.geometry import Array
from skills.skill import CONTROL_PERIOD, Skill, Steps
from skills.task import Task
from skills.verdict import Outcome, Verdict

_STILL = np.zeros(3)


class ModularArm:
    def __init__(self, task: Task, linkage: Linkage) -> None:
        self._task, self.linkage = task, linkage
        drives = task.model.drives
        figures = (drives.rotor_inertia, drives.viscous, drives.coulomb, drives.static, drives.stribeck)
        modules = [Module(*row) for row in np.transpose(figures).tolist()]
        self.modes = [JointModes(is_guided=lambda: task.fingers_hold) for _ in JOINTS]
        self._active = [ActiveJoint(module) for module in modules]
        self._passive = [
            PassiveJoint(each.coulomb, each.viscous, each.static, each.stribeck) for each in modules
        ]
        self._adapted = [Adaptation.none(joint) for joint in JOINTS]
        self._held_at = task.state.position.copy()

    def set_bandwidth(self, bandwidth: float) -> None:
        """Of the active joints' law (1/s)."""
        self._active = [replace(law, bandwidth=bandwidth) for law in self._active]

    def update(
        self, active: Mapping[int, Reference], passive: Collection[int], base_twist: Array = _STILL
    ) -> Command:
        """Joints that are neither active nor passive are braked, as are passive ones with nothing held."""
        model, state = self._task.model, self._task.state
        # The servo carries the arm's weight by itself.
        sensed = (state.torque - model.gravity(state.position)).tolist()
        axes = model.jacobian(state.position)[3:].T
        position, velocity, stiffness, damping, torque = np.zeros((5, len(JOINTS)))
        for joint, modes in enumerate(self.modes):
            free = joint in passive and self._task.fingers_hold
            modes.switch(Mode.ACTIVE if joint in active else Mode.PASSIVE if free else Mode.BRAKED)
            angle, speed = float(state.position[joint]), float(state.velocity[joint])
            if modes.state is Mode.BRAKED:
                # The spring is for a backend that has no brakes.
                position[joint] = self._held_at[joint]
                stiffness[joint], damping[joint] = model.stiffness[joint], model.damping[joint]
                continue
            position[joint] = self._held_at[joint] = angle
            if modes.state is Mode.PASSIVE:
                torque[joint] = self._passive[joint].update(speed, load=-sensed[joint])
                continue
            law, reference = self._active[joint], active[joint]
            position[joint], velocity[joint] = reference.position, reference.speed
            stiffness[joint], damping[joint] = law.stiffness, law.damping
            torque[joint], self._adapted[joint] = law.update(
                self._adapted[joint],
                reference,
                position=angle,
                speed=speed,
                sensed=sensed[joint],
                axes=axes[: joint + 1],
                period=CONTROL_PERIOD,
            )
        return replace(
            self._task.command,
            position=position,
            velocity=velocity,
            stiffness=stiffness,
            damping=damping,
            torque=torque,
            base_twist=base_twist,
            brakes=np.array([modes.state is Mode.BRAKED for modes in self.modes]),
        )


class ModularSkill(HandleSkill):
    """A skill for the paper's kind of arm. On any other it fails before it moves."""

    NEEDS = Skill.NEEDS | {Capability.JOINT_TORQUE, Capability.GRIPPER}

    def run(self, task: Task) -> Steps:
        linkage, drives = Linkage.of(task.model), task.model.drives
        if linkage is None or not np.all(drives.torque_sensors) or not np.all(drives.rotor_inertia > 0):
            message = (
                "Working modes need an arm like the modular robot's, with torque sensors and known rotors."
                " Use robot.model: modular, or another tree."
            )
            return Verdict(Outcome.FAILED, "wrong_robot", message)
        return (yield from self.operate(task, ModularArm(task, linkage)))

    @abstractmethod
    def operate(self, task: Task, arm: ModularArm) -> Steps:
        """As `run`, with the arm's modules braked."""
