"""Turning a lever or a knob until its stop is felt, and letting it back."""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace

from skills.belief.latch import Turn
from skills.doors.handle_drive import SHORTEST_ARM, Effort, HandleDrive
from skills.doors.lock import trial_force
from skills.ports import HandleSkill
from skills.robot.command import Capability, Command
from skills.skill import NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_GIVES = math.radians(5)
_KNOB_RESERVE = 1.25
_NOT_BACK = math.radians(10)
_FAILURES = {"stiff": "too_stiff", "slip": "grip_slipped", "rolled": "grip_slipped"}


@dataclass(frozen=True)
class TurnHandle(HandleSkill):
    """Turn the handle to its stop, whichever way it goes, and keep it there.

    A stop is where the handle bears clearly more torque than it took to get there. It fails, with the
    figures, for a handle that does not turn, is too stiff, or turns in the fingers.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    torque: Positive = parameter(2.0, "The most that the wrist applies (Nm).")
    press: NonNegative = parameter(10.0, "The least with which a turned lever is pressed on (N).")
    rate: Positive = parameter(1.4, "The top speed of turning (rad/s).")
    max_torque: Positive = parameter(7.0, "The most about the spindle, by wrist and force together (Nm).")
    any_kind: bool = parameter(False, "Whether to try a handle that is not believed to be a lever or a knob.")
    hold_on: bool = parameter(False, "Whether to keep the handle turned when no stop was felt.")

    def run(self, task: Task) -> Steps:
        belief, rest = task.belief, task.state.tool
        if not (self.any_kind or belief.perceived.kind in ("lever", "knob")):
            return Verdict(Outcome.FAILED, "no_latch", f"A {belief.perceived.kind} has no latch to draw.")
        if not task.feels_handle:
            return Verdict(Outcome.SLIPPED, "slip", "The fingers hold no handle to turn.")
        priors, moment = task.priors.door, self.torque
        if belief.grip.thickness > priors.max_lever_thickness:  # More would only slip.
            moment = min(moment, _KNOB_RESERVE * priors.max_knob_torque)
        drive = HandleDrive(task, Effort(moment, trial_force(task), self.max_torque), rest)
        belief.begin_turning()
        turn = replace((yield from self._turn(task, drive)), place=belief.latch.place)
        belief.note_turn(turn, rest)
        if turn.end == "stop":
            return done("turned", f"{turn}.")
        if not (turn.has_turned and self.hold_on):
            yield from drive.let_back(self.rate)
            belief.end_turning()
        return Verdict(Outcome.FAILED, _FAILURES.get(turn.end, "no_latch"), f"{turn}.")

    def _turn(self, task: Task, drive: HandleDrive) -> Generator[Command, None, Turn]:
        priors, stops = task.priors.door, [] if _has_given(task) else task.belief.latch.stops
        play = {1.0: 0.0, -1.0: 0.0} | {math.copysign(1, stop.angle): math.inf for stop in stops}
        forces, moments = [0.0], [0.0]
        for press, sense in _probes(task):
            for command in drive.probe(press, sense):
                way = math.copysign(1.0, drive.angle)
                if abs(drive.angle) > play[way] + _GIVES:
                    turn = yield from drive.turn(
                        way, self.rate, math.radians(priors.max_turn_deg), self.press
                    )
                    is_play = turn.end != "rolled" and abs(turn.angle) <= math.radians(priors.max_play_deg)
                    if drive.has_yielded or not (is_play and task.fingers_hold):
                        return turn
                    play[way] = abs(drive.angle)
                    break
                if drive.has_slid or not task.fingers_hold:
                    return Turn("moved" if task.fingers_hold else "slip", abs(drive.wrench[1]))
                yield command
            forces.append(drive.wrench[0])
            moments.append(drive.wrench[1])
        if drive.has_yielded and not stops:
            return Turn("moved", max(map(abs, moments)))
        if stops:
            return Turn("rigid", max(map(abs, moments)), max(map(abs, forces)))
        return Turn("rigid", min(max(moments), -min(moments)), min(max(forces), -min(forces)))


def _has_given(task: Task) -> bool:
    """The leaf has moved before, so the way in which the handle then turned is the right one."""
    return task.belief.articulation.direction is not None


def _probes(task: Task) -> list[tuple[float, float]]:
    """The signs of the force along the fingers' closing axis and of the moment, the likeliest first."""
    down = -math.copysign(1.0, task.state.tool.rotation[2, 2])
    probes = [(down, 0.0), (-down, 0.0), (-down, 1.0), (-down, -1.0), (down, -1.0), (down, 1.0)]
    if task.belief.grip.thickness > task.priors.door.max_lever_thickness:
        probes = [(0.0, 1.0), (0.0, -1.0), *probes[:2]]
    known = next((turn for turn in reversed(task.belief.latch.turns) if turn.has_turned), None)
    if known is None:
        return probes
    sense, has_arm = math.copysign(1.0, known.angle), abs(known.arm) > SHORTEST_ARM
    press = sense * math.copysign(has_arm, known.arm.real)
    if known.end != "stiff" and not _has_given(task):
        return [(-press, -sense)]
    # What seemed stiff may have been the handle's way back to rest, from a grip that was askew.
    return list(dict.fromkeys([(press, sense)] * has_arm + probes))


@dataclass(frozen=True)
class ReturnHandle(HandleSkill):
    """Let a turned handle back to rest, keeping the door where it is. Fails if it jams on the way."""

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    rate: Positive = parameter(2.0, "The top speed of turning (rad/s).")
    torque: Positive = parameter(1.5, "The most with which the wrist turns it back (Nm).")

    def run(self, task: Task) -> Steps:
        belief, turn, rest = task.belief, task.belief.latch.held, task.belief.latch.rest
        if turn is not None and rest is not None:
            drive = HandleDrive(task, Effort(self.torque, trial_force(task), math.inf), rest, turn)
            yield from drive.let_back(self.rate)
            if not task.fingers_hold:
                belief.end_turning()
                belief.lose_hold()
                return Verdict(Outcome.SLIPPED, "slip", "The fingers lost the handle while it was turned.")
            # Fingers that have slipped round a knob are not where they began when it is back.
            short = drive.short_of_rest(math.copysign(1.0, turn.angle))
            if short > _NOT_BACK and turn.end != "slip":
                message = f"The handle jams {math.degrees(short):.0f} degrees short of its rest."
                return Verdict(Outcome.BLOCKED, "handle_jammed", message)
            if abs(turn.arm) < SHORTEST_ARM:
                belief.roll_in_grip(drive.angle)
        belief.resume_track(task.state.tool.position)
        return done("handle_at_rest")
