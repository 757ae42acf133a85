import numpy as np

from skills.planning.lattice import after_moves, cells_of, cheapest_in_each, moves_of


def test_the_cheapest_pose_of_each_cell_goes_on_and_the_first_of_equals():
    random = np.random.default_rng(0)
    poses = after_moves(random.normal(0, (0.1, 0.1, 4), (20, 3)), moves_of("holonomic"))
    cells, costs = cells_of(poses, 0.09, 0.26), random.integers(0, 30, len(poses)).astype(float)
    best = {}
    for index in sorted(range(len(poses)), key=costs.__getitem__):
        best.setdefault(cells[index], index)
    assert cheapest_in_each(cells, costs).tolist() == list(best.values())
    assert not len(cheapest_in_each(cells[:0], costs[:0]))
