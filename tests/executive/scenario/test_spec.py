import pickle

import jsonschema
import pytest

from executive.running.run import task_keys
from executive.scenario.spec import load_scenario, read_scenario, scenario_schema, shipped_scenarios
from sim_backend.spec import UrdfMechanism
from skills.errors import InputError


def test_everything_but_the_mechanism_has_a_default(tmp_path):
    (tmp_path / "côté door.yaml").write_text("mechanism: {kind: Cabinet_Door}")
    scenario = load_scenario(tmp_path / "côté door.yaml")
    assert (scenario.name, scenario.tree, scenario.mechanism.kind) == ("côté door", "open", "cabinet_door")
    assert (scenario.limits.force, scenario.task.min_angle_deg, scenario.robot.tool) == (80, 60, None)


def test_the_urdf_key_chooses_a_model(tmp_path):
    (tmp_path / "a.yaml").write_text("mechanism: {urdf: kitchen/k.urdf, joint: 1}")
    expected = UrdfMechanism(urdf=tmp_path / "kitchen" / "k.urdf", joint="1")
    assert load_scenario(tmp_path / "a.yaml").mechanism == expected


def test_hardware_needs_a_handle_instead_of_a_mechanism():
    handle = {"position": [1, 0, 0.9], "normal": [-1, 0, 0]}
    assert load_scenario("cabinet", {"mechanism": None, "task.handle": handle}).mechanism is None


def test_the_minimum_angle_is_capped_by_the_target():
    assert load_scenario("cabinet", {"task.angle_deg": 40}).task.min_angle_deg == 40


def test_overrides_build_faults_and_set_one_coordinate():
    overrides = {"faults.0.kind": "Block", "faults.0.at_opening": "0.3", "task.handle_error.2": 0.01}
    scenario = load_scenario("cabinet", overrides)
    assert (scenario.faults[0].at_opening, scenario.task.handle_error) == (0.3, (0, 0, 0.01))
    assert pickle.loads(pickle.dumps(scenario)) == scenario


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"mechanism": None}, "'mechanism' is missing"),
        ({"mechanism": {"urfd": "a.urdf", "joint": "j"}}, "Did you mean 'urdf'"),
        (
            {"mechanism": {"urdf": "a.urdf", "joint": "j", "kind": "drawer"}},
            "'mechanism.kind' is an unknown key",
        ),
        ({"mechanism.width": 900}, "is 900, and must be at most 2"),
        ({"mechanism": {"width": 0.5}}, "'mechanism.kind' is missing. A mapping replaces all of 'mechanism'"),
        ({"mechanism.hinge": "bottom"}, "cannot be 'bottom' on a cabinet_door"),
        ({"mechanism.kind": "flap"}, "cannot be 'left' on a flap"),
        ({"task.goal": "pass_through"}, "room_door"),
        ({"faults": [{"kind": "blok"}]}, "Did you mean 'block'"),
        ({"expect.truth.peak_forse": 3}, "Did you mean 'peak_force'"),
        ({"expect.outcome": "open"}, "Did you mean 'opened'"),
        ({"expect.sim_time": {"min": 3, "max": 1}}, "above the 'max'"),
        ({"expect.sim_time": {}}, "at least one"),
        ({"expect.sim_time": {"mx": 3}}, "Did you mean 'max'"),
        ({"sweep.random": {"seed": {"min": 1}}}, "max' is missing"),
        ({"sweep": {"seeds": 10**6, "grid": {"limits.force": [1, 2]}}}, "over the limit"),
        ({"sweep": {"sets": {"door": {"wide": {}}}, "grid": {"door": ["wid"]}}}, "Did you mean 'wide'"),
    ],
)
def test_a_mistake_gives_one_clear_problem(overrides, words):
    with pytest.raises(InputError) as raised:
        load_scenario("cabinet", overrides)
    assert [words in str(problem) for problem in raised.value.problems] == [True]


@pytest.mark.parametrize(
    ("overrides", "hint"),
    [
        ({"mechanism.width": 900}, "Values are in metres, kilograms, newtons and seconds."),
        ({"faults": [{"kind": "block", "at_opening": 30}]}, "It is a fraction: write 30% as 0.3."),
        ({"task.angle_deg": 200}, "It is in degrees."),
        ({"seed": -1}, ""),
        ({"sweep.seeds": 0}, ""),
    ],
)
def test_a_number_out_of_bounds_gets_the_hint_for_its_unit(overrides, hint):
    with pytest.raises(InputError) as raised:
        load_scenario("cabinet", overrides)
    assert [problem.remedy for problem in raised.value.problems] == [hint]


@pytest.mark.parametrize("key", task_keys())
def test_the_blackboard_cannot_override_the_task(key):
    with pytest.raises(InputError, match=rf"'blackboard.{key}' is set by the task. Use '\w+\."):
        load_scenario("cabinet", {"blackboard": {key: 2}})


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'cabinet'"):
        load_scenario("cabnet")


def test_the_schema_accepts_the_shipped_scenarios_and_refuses_mistakes():
    validator = jsonschema.Draft202012Validator(scenario_schema())
    for name in [*shipped_scenarios(), "jain_kemp"]:
        validator.validate(read_scenario(name).values)
    assert not validator.is_valid({"mechanism": {"kind": "drawer", "widht": 1}})
    assert not validator.is_valid({"seed": 1})
