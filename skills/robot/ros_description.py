"""The `ros` section of a robot file: the names by which ROS 2 knows the robot."""

from pydantic import BaseModel, ConfigDict


class RosDescription(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)
