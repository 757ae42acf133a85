import pytest

import unlatch
from skills.errors import InputError
from skills.perception.learned import DEFAULT_MODEL, LearnedDetector

pytestmark = pytest.mark.vision


def test_the_robot_opens_a_door_whose_handle_the_model_has_found():
    task = {"find": "unaided", "detector": "learned"}
    result = unlatch.run("room_door", overrides={"task": task, "robot.start.distance": 1.6})
    assert (result.outcome, result.truth.goal_reached) == ("opened", True)


def test_a_model_is_loaded_from_a_folder(tmp_path, door):
    from transformers import AutoModelForZeroShotObjectDetection, AutoProcessor

    for kind in (AutoProcessor, AutoModelForZeroShotObjectDetection):
        kind.from_pretrained(DEFAULT_MODEL).save_pretrained(tmp_path)
    assert LearnedDetector(str(tmp_path)).detect(door().image()) == []


@pytest.mark.parametrize(
    ("config", "cause"), [(None, "cannot be loaded"), ('{"model_type": "bert"}', "of the type 'bert'")]
)
def test_a_folder_with_no_detector_in_it_is_refused(tmp_path, config, cause):
    if config:
        (tmp_path / "config.json").write_text(config)
    with pytest.raises(InputError, match=cause):
        LearnedDetector(str(tmp_path))
