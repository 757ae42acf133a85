"""The adapter's view of the middleware: topics and two clocks."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from hw_backend.messages import Message


@dataclass(frozen=True)
class Peers:
    """The other nodes on a topic."""

    publishers: int
    subscribers: int
    """Those that would get what we send."""
    other_types: tuple[str, ...] = ()
    """Message types that they use on it instead of ours."""
    listeners: tuple[str, ...] = ()
    """The full names of the subscribers' nodes, as far as they are known."""


class Link(ABC):
    is_real_time: bool
    """Whether time passes while nobody waits."""

    @abstractmethod
    def discover(self, patience: float) -> None:
        """Return when every topic has a peer, or after so many seconds."""

    @abstractmethod
    def stamp(self) -> float:
        """The clock by which messages are stamped (s). It can jump."""

    @abstractmethod
    def steady(self) -> float:
        """A clock that goes at the same pace and never jumps (s)."""

    @abstractmethod
    def sleep_until(self, steady: float) -> None: ...

    @abstractmethod
    def receive(self) -> list[tuple[str, Message]]:
        """What has arrived since the last call, with its topic. Cameras' topics are left out."""

    @abstractmethod
    def newest(self, topic: str) -> list[Message]:
        """The last few messages that have arrived on a camera's topic since the last call."""

    @abstractmethod
    def send(self, topic: str, message: Message) -> None: ...

    @abstractmethod
    def peers(self, topic: str) -> Peers: ...

    @abstractmethod
    def controller_states(self) -> dict[str, str]:
        """The lifecycle states that controller managers report, by their controllers' full node names."""

    @abstractmethod
    def close(self) -> None: ...
