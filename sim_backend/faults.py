"""Makes a scenario's faults happen."""

from collections.abc import Sequence

from sim_backend.fault_spec import Block, Fault
from sim_backend.world import World


class Faults:
    def __init__(self, world: World, faults: Sequence[Fault]) -> None:
        self._world = world
        self._waiting = list(faults)

    def update(self, time: float) -> None:
        mechanism = self._world.mechanism
        for fault in [fault for fault in self._waiting if time >= (fault.at_time or 0)]:
            self._waiting.remove(fault)
            if isinstance(fault, Block):
                mechanism.limit_travel(
                    max(mechanism.opening, (fault.at_opening or 0) * mechanism.full_travel)
                )
