"""A skill. Run: unlatch run cabinet --tree knock.xml --plugin knock.py"""

from dataclasses import dataclass

from unlatch import Skill, Steps, Task, done, glide, parameter, springs


@dataclass(frozen=True)
class Knock(Skill):
    """Rap on the air in front of the tool."""

    times: int = parameter(2, "How many knocks.")

    def run(self, task: Task) -> Steps:
        arm, start = springs(task), task.state.tool
        for _ in range(self.times):
            yield from glide(task, arm, start.shifted(0.03 * start.rotation[:, 0]), speed=0.1)
            yield from glide(task, arm, start, speed=0.1)
        return done("knocked")
