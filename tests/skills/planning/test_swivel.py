import math
import shutil

import pytest

from skills.planning.swivel import lever_swivel
from skills.robot.description import SHIPPED_FOLDER, load_description
from skills.robot.model import RobotModel


@pytest.mark.parametrize(("palm_width", "degrees"), [(0.044, 45), (0.11, 34.6)])
def test_a_lever_may_swivel_until_it_would_meet_the_palm(tmp_path, palm_width, degrees):
    # The palm is 65 mm behind the tool point and a lever takes up to 27 of those: atan(38 / 55).
    shutil.copytree(SHIPPED_FOLDER, tmp_path, dirs_exist_ok=True)
    hand, robot = tmp_path / "gripper.urdf", tmp_path / "modular.yaml"
    hand.write_text(hand.read_text().replace("0.07 0.044 0.11", f"0.07 {palm_width} 0.11"))
    own = "{urdf: gripper.urdf, frame: tool_point, fingers: [upper_finger, lower_finger]}"
    robot.write_text(robot.read_text().replace("{mount: flange, forward: x}", own))
    model = RobotModel(load_description(robot), "gripper")
    assert math.degrees(lever_swivel(model)) == pytest.approx(degrees, abs=0.1)
