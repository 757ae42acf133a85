"""The link on rclpy, which comes from the user's own ROS 2."""

import os
import time
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from hw_backend.conversions import from_ros, to_ros
from hw_backend.link import Link, Peers
from hw_backend.messages import ROS_TYPES, Flag, Message
from hw_backend.wiring import Wiring
from skills.errors import InputError, Problem
from skills.robot.model import RobotModel

_QUEUE = 10  # messages of a topic that wait to be taken
_DISCOVERY_POLL = 0.05  # s


class RosLink(Link):
    """Publishes reliable and volatile, which any controller accepts, and subscribes best-effort.

    It has a context of its own and leaves the signals alone, so it can live beside other nodes.
    """

    is_real_time = True

    def __init__(self, name: str, inputs: Mapping[str, type], outputs: Mapping[str, type]) -> None:
        self._kinds = {**inputs, **outputs}
        try:
            import rclpy
            from rclpy import qos
            from rclpy.signals import SignalHandlerOptions

            self._types = {topic: _ros_class(kind) for topic, kind in self._kinds.items()}
        except ImportError as error:
            remedy = "Source your ROS 2 installation, and run Unlatch with the Python that it was built for."
            raise InputError(Problem(f"ROS 2 cannot be imported: {error}", remedy)) from error

        self._qos, self._context = qos, rclpy.Context()
        try:
            rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
            self._node = rclpy.create_node(
                f"{name}_{os.getpid()}",
                context=self._context,
                enable_rosout=False,
                start_parameter_services=False,
            )
        except (RuntimeError, ValueError) as error:
            self._context.try_shutdown()
            remedy = "Check ROS_DOMAIN_ID and RMW_IMPLEMENTATION."
            raise InputError(Problem(f"ROS 2 does not start: {error}", remedy)) from error
        self._inputs = tuple(inputs)
        self._subscriptions: list[tuple[str, Any]] = []
        for topic in inputs:
            self._subscribe(topic, reliability=qos.ReliabilityPolicy.BEST_EFFORT)
        latest = qos.QoSProfile(
            depth=1, reliability=qos.ReliabilityPolicy.RELIABLE, durability=qos.DurabilityPolicy.VOLATILE
        )
        self._publishers = {
            topic: self._node.create_publisher(self._types[topic], topic, latest) for topic in outputs
        }

    def discover(self, patience: float) -> None:
        deadline = self.steady() + patience
        while not self._has_all_peers() and self.steady() < deadline:
            time.sleep(_DISCOVERY_POLL)
        for topic in self._inputs:
            if self._kinds[topic] is Flag:
                self._subscribe_surely(topic)

    def stamp(self) -> float:
        return time.time()

    def steady(self) -> float:
        return time.monotonic()

    def sleep_until(self, steady: float) -> None:
        time.sleep(max(0.0, steady - time.monotonic()))

    def receive(self) -> list[tuple[str, Message]]:
        # Straight from the subscriptions: an executor builds a wait set for every single message.
        arrived = []
        for topic, subscription in self._subscriptions:
            with subscription.handle:
                for _ in range(_QUEUE):
                    if (taken := subscription.handle.take_message(subscription.msg_type, False)) is None:
                        break
                    arrived.append((topic, from_ros(self._kinds[topic], taken[0])))
        return arrived

    def send(self, topic: str, message: Message) -> None:
        self._publishers[topic].publish(to_ros(message, self._types[topic]()))

    def peers(self, topic: str) -> Peers:
        ours, node = ROS_TYPES[self._kinds[topic]], self._node
        publishers = self._others(node.get_publishers_info_by_topic(topic))
        subscribers = self._others(node.get_subscriptions_info_by_topic(topic))
        return Peers(
            sum(peer.topic_type == ours for peer in publishers),
            self._publishers[topic].get_subscription_count() if topic in self._publishers else 0,
            tuple(sorted({peer.topic_type for peer in publishers + subscribers} - {ours})),
        )

    def close(self) -> None:
        if self._context.ok():
            self._node.destroy_node()
            self._context.shutdown()

    def _subscribe(self, topic: str, **policies: Any) -> None:
        profile = self._qos.QoSProfile(depth=_QUEUE, **policies)
        subscription = self._node.create_subscription(self._types[topic], topic, lambda _: None, profile)
        self._subscriptions.append((topic, subscription))

    def _subscribe_surely(self, topic: str) -> None:
        """A button may speak once, even before we came. So we also take all that its publisher offers."""
        reliable = self._qos.ReliabilityPolicy.RELIABLE
        offers = [peer.qos_profile for peer in self._node.get_publishers_info_by_topic(topic)]
        for durability in {offer.durability for offer in offers if offer.reliability == reliable}:
            self._subscribe(topic, reliability=reliable, durability=durability)

    def _has_all_peers(self) -> bool:
        heard = all(self.peers(topic).publishers for topic in self._inputs)
        return heard and all(self.peers(topic).subscribers for topic in self._publishers)

    def _others(self, endpoints: list[Any]) -> list[Any]:
        return [endpoint for endpoint in endpoints if endpoint.node_name != self._node.get_name()]


def open_link(model: RobotModel) -> RosLink:
    """To the robot of a robot file."""
    wiring = Wiring(model)
    return RosLink("unlatch", wiring.inputs, wiring.outputs)


def _ros_class(kind: type) -> Any:
    package, _, name = ROS_TYPES[kind].split("/")
    return getattr(import_module(f"{package}.msg"), name)
