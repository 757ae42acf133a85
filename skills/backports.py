"""What Python 3.10, which ROS 2 Humble runs on, lacks of the standard library."""

import sys

if sys.version_info >= (3, 11):
    from enum import StrEnum
else:
    from backports.strenum import StrEnum

__all__ = ["StrEnum"]
