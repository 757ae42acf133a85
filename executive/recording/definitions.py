"""The ROS 2 message types in a recording: the fields of the standard ones, and two of our own."""

_FIELDS = {
    "builtin_interfaces/Time": "int32 sec; uint32 nanosec",
    "std_msgs/Header": "builtin_interfaces/Time stamp; string frame_id",
    "std_msgs/String": "string data",
    "geometry_msgs/Point": "float64 x; float64 y; float64 z",
    "geometry_msgs/Vector3": "float64 x; float64 y; float64 z",
    "geometry_msgs/Quaternion": "float64 x; float64 y; float64 z; float64 w",
    "geometry_msgs/Pose": "geometry_msgs/Point position; geometry_msgs/Quaternion orientation",
    "geometry_msgs/PoseStamped": "std_msgs/Header header; geometry_msgs/Pose pose",
    "geometry_msgs/PoseWithCovariance": "geometry_msgs/Pose pose; float64[36] covariance",
    "geometry_msgs/Transform": "geometry_msgs/Vector3 translation; geometry_msgs/Quaternion rotation",
    "geometry_msgs/TransformStamped": (
        "std_msgs/Header header; string child_frame_id; geometry_msgs/Transform transform"
    ),
    "geometry_msgs/Twist": "geometry_msgs/Vector3 linear; geometry_msgs/Vector3 angular",
    "geometry_msgs/TwistStamped": "std_msgs/Header header; geometry_msgs/Twist twist",
    "geometry_msgs/TwistWithCovariance": "geometry_msgs/Twist twist; float64[36] covariance",
    "geometry_msgs/Wrench": "geometry_msgs/Vector3 force; geometry_msgs/Vector3 torque",
    "geometry_msgs/WrenchStamped": "std_msgs/Header header; geometry_msgs/Wrench wrench",
    "nav_msgs/Odometry": (
        "std_msgs/Header header; string child_frame_id; geometry_msgs/PoseWithCovariance pose; "
        "geometry_msgs/TwistWithCovariance twist"
    ),
    "nav_msgs/Path": "std_msgs/Header header; geometry_msgs/PoseStamped[] poses",
    "sensor_msgs/CompressedImage": "std_msgs/Header header; string format; uint8[] data",
    "sensor_msgs/JointState": (
        "std_msgs/Header header; string[] name; float64[] position; float64[] velocity; float64[] effort"
    ),
    "sensor_msgs/PointField": "string name; uint32 offset; uint8 datatype; uint32 count",
    "sensor_msgs/PointCloud2": (
        "std_msgs/Header header; uint32 height; uint32 width; sensor_msgs/PointField[] fields; "
        "bool is_bigendian; uint32 point_step; uint32 row_step; uint8[] data; bool is_dense"
    ),
    "tf2_msgs/TFMessage": "geometry_msgs/TransformStamped[] transforms",
    "unlatch_msgs/Estimate": (
        "std_msgs/Header header; float64 force_threshold; float64 holding; float64 angle; float64 distance; "
        "float64 radius; float64 radius_sd; geometry_msgs/Vector3 axis; geometry_msgs/Point origin"
    ),
    "unlatch_msgs/Truth": "std_msgs/Header header; float64 opening; float64 speed; float64 touches",
}


def fields_of(message_type: str) -> list[tuple[str, str]]:
    """Each field's type and name."""
    return [(kind, name) for kind, name in map(str.split, _FIELDS[message_type].split(";"))]


def schema_name(message_type: str) -> str:
    return message_type.replace("/", "/msg/")


def schema_text(message_type: str) -> str:
    """The definition followed by those that it uses, as MCAP's `ros2msg` encoding has it."""
    used = [message_type]
    for name in used:
        nested = (kind.partition("[")[0] for kind, _ in fields_of(name) if "/" in kind)
        used += [kind for kind in dict.fromkeys(nested) if kind not in used]
    texts = ["".join(f"{kind} {field}\n" for kind, field in fields_of(name)) for name in used]
    appended = (f"{'=' * 80}\nMSG: {name}\n{text}" for name, text in zip(used[1:], texts[1:], strict=True))
    return texts[0] + "".join(appended)
