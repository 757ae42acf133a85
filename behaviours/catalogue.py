"""The nodes that Unlatch adds to BehaviorTree.CPP's own."""

from behaviours.actions import node_for
from behaviours.conditions import AimElsewhere, CausedBy, OpenEnough
from behaviours.node import Node
from skills.approach import Approach
from skills.gripping.grasp import Grasp
from skills.gripping.hook import SeatHook, SlideToHandle
from skills.gripping.reach import Reach, Touch
from skills.gripping.release import EaseOff, Release, Withdraw
from skills.pulling.compliant_pull import CompliantPull
from skills.pulling.estimation_pull import EstimationPull
from skills.pulling.plan_base_path import PlanBasePath
from skills.skill import Skill, StopCondition
from skills.stop_conditions import DotProduct, ForceThreshold, Slip, Stall, TimeLimit, WorkspaceBoundary

_SKILLS: tuple[type[Skill], ...] = (
    Approach,
    Reach,
    Touch,
    SlideToHandle,
    SeatHook,
    Grasp,
    EstimationPull,
    PlanBasePath,
    CompliantPull,
    EaseOff,
    Release,
    Withdraw,
)
_STOP_CONDITIONS: tuple[type[StopCondition], ...] = (
    ForceThreshold,
    Slip,
    DotProduct,
    WorkspaceBoundary,
    Stall,
    TimeLimit,
)
_INSTANT: tuple[type[Node], ...] = (
    OpenEnough,
    CausedBy,
    AimElsewhere,
)

ROBOT_NODES: dict[str, type[Node]] = {
    node.ID: node for node in (*map(node_for, _SKILLS), *map(node_for, _STOP_CONDITIONS), *_INSTANT)
}
