"""The link on rclpy, which comes from the user's own ROS 2."""

import math
import os
import threading
import time
from collections.abc import Mapping
from typing import Any

from hw_backend.clocks import SimulatedClock, WallClock
from hw_backend.conversions import from_ros, to_ros
from hw_backend.link import Link, Peers
from hw_backend.messages import GOALS, PICTURES, ROS_TYPES, ClockSample, Flag, Message
from hw_backend.ros_actions import Requests, ros_class
from hw_backend.wiring import Wiring
from skills.errors import InputError, Problem
from skills.robot.model import RobotModel

CLOCK, WANTED_CLOCK = "/clock", "/unlatch/wanted_clock"

_QUEUE, _PICTURE_QUEUE = 10, 2  # messages of a topic that wait to be taken
_DISCOVERY_POLL, _LONGEST_DELIVERY = 0.05, 5.0  # s
_UNWANTED_AFTER = 1.0  # s for which a camera was not asked for
_LIST_CONTROLLERS = "controller_manager_msgs/srv/ListControllers"


class RosLink(Link):
    """Publishes reliable and volatile, which any controller accepts, and subscribes best-effort.

    It has a context of its own and leaves the signals alone, so it can live beside other nodes.
    """

    def __init__(
        self,
        name: str,
        inputs: Mapping[str, type],
        outputs: Mapping[str, type],
        use_sim_time: bool = False,
        lock_step: bool = False,
    ) -> None:
        """In `lock_step` it tells the simulator which time it waits for."""
        self.is_real_time, use_sim_time = not lock_step, use_sim_time or lock_step
        outputs = {**outputs, **({WANTED_CLOCK: ClockSample} if lock_step else {})}
        self._kinds = {**inputs, **outputs, **({CLOCK: ClockSample} if use_sim_time else {})}
        self._name = f"{name}_{os.getpid()}"
        self._start_ros()
        self._inputs = [topic for topic in inputs if inputs[topic] not in (*PICTURES, ClockSample)]
        self._subscriptions: list[tuple[str, Any]] = []
        self._pictures: dict[str, Any] = {}
        self._pictures_wanted_at, self._pictures_lock = -math.inf, threading.Lock()
        self._publishers: dict[str, Any] = {}
        self._goal_outputs = [topic for topic in outputs if outputs[topic] in GOALS]
        best_effort = self._qos.ReliabilityPolicy.BEST_EFFORT
        for topic in self._inputs:
            if inputs[topic] in GOALS:
                self._requests.add_server(topic, self._types[topic])
            else:
                self._subscriptions.append((topic, self._subscribe(topic, _QUEUE, reliability=best_effort)))
        for topic, kind in outputs.items():
            if kind in GOALS:
                self._requests.add_client(topic, self._types[topic])
            else:
                self._publishers[topic] = self._node.create_publisher(self._types[topic], topic, 1)
        self._clocks = {
            topic: self._subscribe(topic, 1, reliability=best_effort)
            for topic, kind in self._kinds.items()
            if kind is ClockSample and topic not in outputs
        }
        self._clock = SimulatedClock(self._simulated_time, self._ask_for) if use_sim_time else WallClock()

    def discover(self, patience: float) -> None:
        deadline = time.monotonic() + patience
        while not self._has_all_peers() and time.monotonic() < deadline:
            time.sleep(_DISCOVERY_POLL)
        if isinstance(self._clock, SimulatedClock):
            self._require_a_simulator()
            self.sleep_until(self.steady() + _DISCOVERY_POLL)
        for topic in self._inputs:
            if self._kinds[topic] is Flag:
                # A button may speak once, even before we came. So we also take all that it offers.
                reliable = self._qos.ReliabilityPolicy.RELIABLE
                for durability in self._reliable_offers(topic):
                    subscription = self._subscribe(topic, _QUEUE, reliability=reliable, durability=durability)
                    self._subscriptions.append((topic, subscription))

    def stamp(self) -> float:
        return self._clock.stamp()

    def steady(self) -> float:
        return self._clock.steady()

    def sleep_until(self, steady: float) -> None:
        self._clock.sleep_until(steady)

    def receive(self) -> list[tuple[str, Message]]:
        if self._pictures and self.steady() - self._pictures_wanted_at > _UNWANTED_AFTER:
            self._drop_pictures()
        arrived = [
            (topic, each) for topic, source in self._subscriptions for each in self._take(topic, source)
        ]
        return arrived + [
            (name, from_ros(self._kinds[name], goal)) for name, goal in self._requests.receive()
        ]

    def newest(self, topic: str) -> list[Message]:
        if topic in self._clocks:
            return self._take(topic, self._clocks[topic])
        with self._pictures_lock:
            self._pictures_wanted_at = self.steady()
            if topic not in self._pictures:
                # An image is many packets, so it seldom comes whole unless lost ones are sent again.
                policy = self._qos.ReliabilityPolicy
                reliability = policy.RELIABLE if self._reliable_offers(topic) else policy.BEST_EFFORT
                self._pictures[topic] = self._subscribe(topic, _PICTURE_QUEUE, reliability=reliability)
            return self._take(topic, self._pictures[topic])

    def send(self, topic: str, message: Message) -> None:
        if topic in self._publishers:
            self._publishers[topic].publish(to_ros(message, self._types[topic]()))
        else:
            self._requests.send(topic, to_ros(message, self._types[topic].Goal()))

    def await_delivery(self, topic: str) -> None:
        """Return once the reliable subscribers have all that was sent."""
        from rclpy.duration import Duration

        self._publishers[topic].wait_for_all_acked(Duration(seconds=_LONGEST_DELIVERY))

    def subscribers(self, topic: str) -> int:
        return self._publishers[topic].get_subscription_count() if topic in self._publishers else 0

    def peers(self, topic: str) -> Peers:
        if topic in self._goal_outputs:
            return Peers(0, int(self._requests.has_server(topic)))
        ours, node = ROS_TYPES[self._kinds[topic]], self._node
        publishers = self._others(node.get_publishers_info_by_topic(topic))
        subscribers = self._others(node.get_subscriptions_info_by_topic(topic))
        listeners = (peer for peer in subscribers if peer.topic_type == ours)
        return Peers(
            sum(peer.topic_type == ours for peer in publishers),
            self.subscribers(topic),
            tuple(sorted({peer.topic_type for peer in publishers + subscribers} - {ours})),
            tuple(sorted({f"{peer.node_namespace.rstrip('/')}/{peer.node_name}" for peer in listeners})),
        )

    def controller_states(self) -> dict[str, str]:
        """A controller's node is in the namespace of its manager's."""
        return {
            f"{service.rsplit('/', 2)[0]}/{controller.name}": controller.state
            for service, answer in self._requests.ask_all(_LIST_CONTROLLERS).items()
            for controller in answer.controller
        }

    def close(self) -> None:
        if self._context.ok():
            self._requests.close()
            self._node.destroy_node()
            self._context.shutdown()

    def _start_ros(self) -> None:
        try:
            import rclpy
            from rclpy import qos
            from rclpy.signals import SignalHandlerOptions
        except ImportError as error:
            remedy = "Source your ROS 2 installation, and run Unlatch with the Python that it was built for."
            raise InputError(Problem(f"ROS 2 cannot be imported: {error}", remedy)) from error
        self._types = {topic: _message_class(topic, kind) for topic, kind in self._kinds.items()}
        self._qos, self._context = qos, rclpy.Context()
        try:
            rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
            self._node, for_requests = (
                rclpy.create_node(
                    name, context=self._context, enable_rosout=False, start_parameter_services=False
                )
                for name in (self._name, f"{self._name}_requests")
            )
        except (RuntimeError, ValueError) as error:
            self._context.try_shutdown()
            remedy = "Check ROS_DOMAIN_ID and RMW_IMPLEMENTATION."
            raise InputError(Problem(f"ROS 2 does not start: {error}", remedy)) from error
        self._requests = Requests(for_requests, self._context)

    def _subscribe(self, topic: str, depth: int, **policies: Any) -> Any:
        profile = self._qos.QoSProfile(depth=depth, **policies)
        return self._node.create_subscription(self._types[topic], topic, lambda _: None, profile)

    def _take(self, topic: str, subscription: Any) -> list[Message]:
        """Straight from the subscription: an executor builds a wait set for every single message."""
        kind, messages = self._kinds[topic], list[Message]()
        with subscription.handle:
            while len(messages) < _QUEUE and (
                taken := subscription.handle.take_message(subscription.msg_type, False)
            ):
                ros, info = taken
                if kind is Flag:  # Older releases do not say who published it.
                    messages.append(Flag(ros.data, f"{id(subscription)} {info.get('publisher_gid')}"))
                else:
                    messages.append(from_ros(kind, ros))
        return messages

    def _drop_pictures(self) -> None:
        """A camera sends tens of megabytes a second, which would compete with the control loop."""
        with self._pictures_lock:
            while self._pictures:
                self._node.destroy_subscription(self._pictures.popitem()[1])

    def _require_a_simulator(self) -> None:
        if not self.is_real_time and not self.subscribers(WANTED_CLOCK):
            remedy = "Start 'unlatch serve --lock-step', or remove ros.lock_step."
            raise InputError(Problem(f"No simulator listens to {WANTED_CLOCK}", remedy))
        if not self.peers(CLOCK).publishers:
            remedy = "Start the simulator and bridge its clock, or remove ros.use_sim_time."
            raise InputError(Problem(f"Nothing publishes {CLOCK}", remedy))

    def _ask_for(self, stamp: float) -> None:
        if not self.is_real_time:
            self.send(WANTED_CLOCK, ClockSample(stamp))

    def _simulated_time(self) -> float | None:
        times = [each.time for each in self.newest(CLOCK) if isinstance(each, ClockSample)]
        return times[-1] if times else None

    def _reliable_offers(self, topic: str) -> set[Any]:
        """The durabilities of a topic's reliable publishers."""
        offers = [peer.qos_profile for peer in self._node.get_publishers_info_by_topic(topic)]
        return {
            offer.durability for offer in offers if offer.reliability == self._qos.ReliabilityPolicy.RELIABLE
        }

    def _has_all_peers(self) -> bool:
        heard = [topic for topic in (*self._inputs, *self._clocks) if self._kinds[topic] not in GOALS]
        told = [
            topic for topic in (*self._publishers, *self._goal_outputs) if self._kinds[topic] not in PICTURES
        ]
        return all(self.peers(t).publishers for t in heard) and all(self.peers(t).subscribers for t in told)

    def _others(self, endpoints: list[Any]) -> list[Any]:
        return [endpoint for endpoint in endpoints if endpoint.node_name != self._name]


def open_link(model: RobotModel) -> RosLink:
    """To the robot of a robot file."""
    wiring, ros = Wiring(model), model.description.ros
    return RosLink(
        "unlatch", wiring.inputs | wiring.pictures, wiring.outputs, ros.use_sim_time, ros.lock_step
    )


def _message_class(topic: str, kind: type) -> Any:
    try:
        return ros_class(ROS_TYPES[kind])
    except (ImportError, AttributeError) as error:
        package = ROS_TYPES[kind].partition("/")[0].replace("_", "-")
        cause = f"{topic} needs {ROS_TYPES[kind]}, which this ROS 2 lacks"
        raise InputError(Problem(cause, f"Install ros-$ROS_DISTRO-{package}.")) from error
