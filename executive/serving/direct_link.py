"""Joins the adapter to a served robot in one process, in simulated time and without ROS."""

from executive.serving.broadcasters import PICTURE_PERIOD, pictures
from executive.serving.robot import STEP, ServedRobot
from hw_backend.link import Link, Peers
from hw_backend.messages import Message


class DirectLink(Link):
    is_real_time = False

    def __init__(self, served: ServedRobot) -> None:
        self.served = served
        self._now, self._steps = 0.0, 0
        self._sent: list[tuple[str, Message]] = []
        self._due: list[tuple[str, Message]] = []
        self._arrived: list[tuple[str, Message]] = []
        self._pictures: dict[str, Message] = {}
        self._picture_due = dict.fromkeys(served.wiring.cameras, 0.0)

    def discover(self, patience: float) -> None:
        pass

    def stamp(self) -> float:
        return self._now

    def steady(self) -> float:
        return self._now

    def sleep_until(self, steady: float) -> None:
        self._now = max(self._now, steady)
        while (self._steps + 1) * STEP <= self._now + 1e-9:
            self._steps += 1
            # What was sent during a step counts from the next, as a controller reads once a cycle.
            self._arrived += self.served.step(self._due, self._steps * STEP)
            self._due, self._sent = self._sent, []

    def receive(self) -> list[tuple[str, Message]]:
        arrived, self._arrived = self._arrived, []
        return arrived

    def send(self, topic: str, message: Message) -> None:
        self._sent.append((topic, message))

    def newest(self, topic: str) -> list[Message]:
        for name, topics in self.served.wiring.cameras.items():
            if topic == topics.colour and self._now >= self._picture_due[name]:
                self._picture_due[name] = self._now + PICTURE_PERIOD
                self._pictures.update(pictures(topics, self.served.body.image(name), self._now))
        return [self._pictures.pop(topic)] if topic in self._pictures else []

    def peers(self, topic: str) -> Peers:
        wiring = self.served.wiring
        return Peers(int(topic in wiring.inputs or topic in wiring.pictures), int(topic in wiring.outputs))

    def controller_states(self) -> dict[str, str]:
        return {
            topic.rpartition("/")[0]: "active" if controller.is_active else "inactive"
            for topic, controller in self.served.controllers.by_topic.items()
        }

    def close(self) -> None:
        self.served.close()
