import numpy as np

from skills.planning.arm_shape import ArmShape
from skills.planning.workspace import heading_of


def test_the_circles_follow_an_elbow_that_sticks_out(resting_task):
    model = resting_task.model
    bent = model.solve(model.tool_pose(model.ready).shifted(np.array([-0.1, 0.1, 0])), model.ready)
    for _ in range(200):  # Round the null space, with the tool where it is.
        rates = np.linalg.svd(model.jacobian(bent))[2][-1]
        bent = bent + 0.01 * np.sign(rates[2]) * rates
    tool, links = model.tool_pose(bent), model.collisions.spheres(bent, 0.0)[:, :2].dot((1, 1j))

    def worst_miss(shape):
        pose = np.array([complex(*tool.position[:2])]), np.array([heading_of(tool)])
        return np.abs(shape.centres(np.zeros((3, 1)), *pose) - links).min(axis=1).max()

    # The posture is in another cell, which is the nearest that has one.
    table = ArmShape(model).tabulate({(1, 2, 0): bent}, (2, 3, 3))
    assert worst_miss(ArmShape(model, table)) < 0.005
    assert worst_miss(ArmShape(model)) > 0.1
