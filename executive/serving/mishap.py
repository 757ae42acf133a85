"""What can be made to go wrong in mid-pull, to rehearse the protective stop."""

from skills.backports import StrEnum


class Mishap(StrEnum):
    SILENT_FORCE = "silent_force"
    FROZEN_FORCE = "frozen_force"
    EMERGENCY_STOP = "emergency_stop"
    SILENT_JOINTS = "silent_joints"
    FROZEN_JOINTS = "frozen_joints"
    SILENT_ODOMETRY = "silent_odometry"
    FROZEN_ODOMETRY = "frozen_odometry"
