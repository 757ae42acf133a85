import json
import re
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from mcap.writer import Writer
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore

from executive.tracks.opening import open_track
from skills.errors import InputError

ANGLES = np.linspace(0, 1.3, 30)
DOOR = np.c_[1 + 0.4 * np.cos(ANGLES), 0.4 * np.sin(ANGLES), np.full(30, 0.9)]
ROS2 = get_typestore(Stores.ROS2_HUMBLE)


def make(name, *fields, store=ROS2):
    return store.types[name.replace("/", "/msg/")](*fields)


def header(frame="odom"):
    return make("std_msgs/Header", make("builtin_interfaces/Time", 0, 0), frame)


def points(path, frame="odom"):
    return [
        make("geometry_msgs/PointStamped", header(frame), make("geometry_msgs/Point", *at)) for at in path
    ]


def link(parent, child, shift, yaw=0.0):
    turn = make("geometry_msgs/Quaternion", 0, 0, np.sin(yaw / 2), np.cos(yaw / 2))
    transform = make("geometry_msgs/Transform", make("geometry_msgs/Vector3", *shift), turn)
    return make(
        "tf2_msgs/TFMessage", [make("geometry_msgs/TransformStamped", header(parent), child, transform)]
    )


def bag(tmp_path, topics, storage=rosbag2.StoragePlugin.SQLITE3, compression=None):
    writer = rosbag2.Writer(tmp_path / "bag", version=9, storage_plugin=storage)
    if compression:
        writer.set_compression(compression, rosbag2.CompressionFormat.ZSTD)
    with writer:
        for topic, messages in topics.items():
            connection = writer.add_connection(topic, messages[0].__msgtype__, typestore=ROS2)
            for time, message in enumerate(messages):
                writer.write(connection, time, ROS2.serialize_cdr(message, message.__msgtype__))
    return tmp_path / "bag"


def read(path, topic=None):
    return open_track(path, None, topic, None)


@pytest.mark.parametrize("storage", rosbag2.StoragePlugin)
def test_a_bag_is_read_as_a_folder_as_a_file_and_without_its_metadata(tmp_path, storage):
    forces = [make("geometry_msgs/Vector3", *force) for force in 9 * DOOR]
    folder = bag(tmp_path, {"/force": forces, "/still": points(DOOR[:1]), "/tool": points(DOOR)}, storage)
    assert read(folder).source == "topic /tool in frame odom"
    assert read(next(folder.glob("bag*"))).points == pytest.approx(DOOR)
    (folder / "metadata.yaml").unlink()
    assert read(folder).points == pytest.approx(DOOR)


@pytest.mark.parametrize("mode", [rosbag2.CompressionMode.FILE, rosbag2.CompressionMode.MESSAGE])
def test_compressed_bags(tmp_path, mode):
    assert read(bag(tmp_path, {"/tool": points(DOOR)}, compression=mode)).points == pytest.approx(DOOR)


def test_a_bag_without_definitions_is_read_by_the_standard_ones(tmp_path):
    folder = bag(tmp_path, {"/tool": points(DOOR)})
    with closing(sqlite3.connect(folder / "bag.db3")) as database, database:
        database.execute("DROP TABLE message_definitions")
        database.execute("UPDATE schema SET schema_version = 3")
    assert read(folder / "bag.db3").points == pytest.approx(DOOR)


def test_a_ros1_bag(tmp_path):
    store, name = get_typestore(Stores.ROS1_NOETIC), "geometry_msgs/msg/Point"
    with rosbag1.Writer(tmp_path / "old.bag") as writer:
        connection = writer.add_connection("/tool", name, typestore=store)
        for time, at in enumerate(DOOR):
            writer.write(connection, time, store.serialize_ros1(store.types[name](*at), name))
    assert read(tmp_path / "old.bag").points == pytest.approx(DOOR)


def test_several_moving_topics_are_offered_and_each_can_be_chosen(tmp_path):
    folder = bag(tmp_path, {"/base": points(DOOR / 2), "/tool": points(DOOR)})
    with pytest.raises(InputError, match="Several positions move") as refusal:
        read(folder)
    base, tool = re.findall(r"--topic (/\w+)", str(refusal.value))
    assert (read(folder, base).points, read(folder, tool).points) == (
        pytest.approx(DOOR / 2),
        pytest.approx(DOOR),
    )


def test_odometry_alone_is_a_doubt_until_it_is_chosen(tmp_path):
    folder = bag(tmp_path, {"/odom": points(DOOR)})
    assert "add --topic /odom" in read(folder).doubts[0]
    assert not read(folder, "odom").doubts


def test_a_frame_is_followed_through_its_chain(tmp_path):
    swing = [link("odom", "door", (1, 0, 0.9), angle) for angle in ANGLES]
    folder = bag(tmp_path, {"/tf": swing, "/tf_static": [link("door", "handle", (0.4, 0, 0))]})
    assert read(folder, "/tf:handle").points == pytest.approx(DOOR)
    assert read(folder).source == "topic /tf:handle"


@pytest.mark.parametrize(
    ("topics", "topic", "message"),
    [
        ({"/tool": points(DOOR)}, "/tol", "no topic /tol. Did you mean '/tool'"),
        (
            {"/say": [make("std_msgs/String", "hi")]},
            None,
            "No topic holds a position.*/say: it is a std_msgs",
        ),
        ({"/tool": points(DOOR) + points(DOOR, "map")}, None, "changes between the frames map, odom"),
    ],
)
def test_bad_bags_name_their_cause(tmp_path, topics, topic, message):
    with pytest.raises(InputError, match=message):
        read(bag(tmp_path, topics), topic)


def json_mcap(path):
    with path.open("wb") as file:
        writer = Writer(file, chunk_size=200)
        writer.start()
        channel = writer.register_channel("tool", "json", 0)
        for time, (x, y, z) in enumerate([*DOOR[:5], (None, 0, 0), *DOOR[5:]]):
            message = {"pose": {"position": {"x": x, "y": y, "z": z}}}
            writer.add_message(channel, time, json.dumps(message).encode(), time)
        writer.finish()
    return path


def test_json_in_mcap_with_a_gap(tmp_path):
    track = read(json_mcap(tmp_path / "log.bin"))
    assert (track.points, track.skipped) == (pytest.approx(DOOR), 1)


def test_protobuf_in_mcap(tmp_path):
    from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
    from mcap_protobuf.writer import Writer as ProtobufWriter

    fields = [{"name": axis, "number": number, "type": "TYPE_DOUBLE"} for number, axis in enumerate("xyz", 1)]
    pool = descriptor_pool.DescriptorPool()
    pool.Add(
        descriptor_pb2.FileDescriptorProto(name="p.proto", message_type=[{"name": "P", "field": fields}])
    )
    point = message_factory.GetMessageClass(pool.FindMessageTypeByName("P"))
    with ProtobufWriter(str(tmp_path / "log.mcap")) as writer:
        for time, (x, y, z) in enumerate(DOOR):
            writer.write_message("tool", point(x=x, y=y, z=z), time, time)
    assert read(tmp_path / "log.mcap").points == pytest.approx(DOOR)


def test_a_file_cut_short_gives_its_beginning_and_says_so(tmp_path):
    path = json_mcap(tmp_path / "log.mcap")
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    track = read(path)
    assert track.points == pytest.approx(DOOR[: len(track.points)])
    assert "cut short" in track.notes[0]
    path.write_bytes(whole[:20])
    with pytest.raises(InputError, match="Cannot read the recording"):
        read(path)
