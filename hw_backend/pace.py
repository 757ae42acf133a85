"""Slows a task down to suit a robot that reports, or takes commands, seldom."""

from skills.robot.ros_description import RosDescription

SLOWEST_FEEDBACK = 28.0  # Hz; a nominal 30
ESTIMATE_LAG = 0.02  # s, of a force that is found from the joint efforts

_GOOD_FEEDBACK, _GOOD_COMMANDS = 1 / 90, 0.01  # s, the periods that ros.admittance.latency allows for
_MISSED_READINGS = 3


def command_delay(period: float) -> float:
    """How much later than a prompt arm this one moves, if it takes a message only so often (s)."""
    return max(0.0, period - _GOOD_COMMANDS)


def paced(
    ros: RosDescription, feedback_rate: float, command_period: float, has_wrench: bool
) -> RosDescription:
    """The latency grows by the longer periods. The task slows down alike, so its skills feel no change."""
    added = max(0.0, 1 / feedback_rate - _GOOD_FEEDBACK) + command_delay(command_period)
    prompt = ros.admittance.latency + (0.0 if has_wrench else ESTIMATE_LAG)
    latency = prompt + added
    limits = ros.limits
    if "state_age" not in limits.model_fields_set:
        limits = limits.model_copy(
            update={"state_age": max(limits.state_age, _MISSED_READINGS / feedback_rate)}
        )
    return ros.model_copy(
        update={
            "speed": min(ros.speed, prompt / latency),
            "admittance": ros.admittance.model_copy(update={"latency": latency}),
            "limits": limits,
        }
    )
