import itertools
import json

import numpy as np
import pytest

from sim_backend.models.loading import load_assembly
from sim_backend.models.survey import examine_joint, survey_joints
from skills.errors import InputError
from skills.files.urdf_document import rotation_from_rpy, spell

SLIDE_OUT = {"kind": "prismatic", "joint": '<axis xyz="1 0 0"/><limit lower="0" upper="0.4"/>'}
ALONG_X = "0 1.5708 0"


def found(urdf, joint="door"):
    return examine_joint(load_assembly(urdf), joint).operation


def assert_handle(operation, kind, position, direction, normal=(1, 0, 0)):
    handle = operation.handle
    assert handle.kind == kind
    assert handle.position == pytest.approx(position, abs=0.006)
    assert handle.normal == pytest.approx(normal, abs=0.02)
    assert handle.direction == (direction and pytest.approx(direction, abs=0.03))


def drawer_box(workshop):
    return (
        workshop.box("0.02 0.5 0.14", "-0.01 0 0.8")
        + workshop.box("0.45 0.46 0.01", "-0.245 0 0.75")
        + workshop.box("0.45 0.012 0.1", "-0.245 0.224 0.8")
        + workshop.box("0.45 0.012 0.1", "-0.245 -0.224 0.8")
        + workshop.box("0.012 0.46 0.1", "-0.464 0 0.8")
    )


def test_bar_is_measured(workshop):
    operable = examine_joint(load_assembly(workshop.door()), "door")
    assert_handle(operable.operation, "bar", (0.036, 0.44, 0.8), (0, 0, 1))
    assert operable.found.gap == pytest.approx(0.03, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_any_orientation_gives_the_same_handle(workshop, seed):
    rpy = np.random.default_rng(seed).uniform(-3, 3, 3)
    mount = workshop.part("mount", "base", "", "fixed", f'<origin rpy="{spell(rpy)}"/>')
    handle = found(
        workshop.urdf(mount + workshop.part("door", "mount", workshop.panel + workshop.bar))
    ).handle
    rotation = rotation_from_rpy(rpy)
    assert handle.position @ rotation == pytest.approx([0.036, 0.44, 0.8], abs=0.002)
    assert handle.normal @ rotation == pytest.approx([1, 0, 0], abs=0.001)
    assert abs(handle.direction @ rotation) == pytest.approx([0, 0, 1], abs=0.001)


def test_knob_on_a_framed_door_with_proud_hinges(workshop):
    frame = "".join(workshop.box("0.012 0.06 0.8", f"0.006 {y} 0.8") for y in (0.03, 0.47))
    frame += "".join(workshop.box("0.012 0.5 0.06", f"0.006 0.25 {z}") for z in (0.43, 1.17))
    hinges = "".join(workshop.box("0.05 0.02 0.08", f"0.025 0.01 {z}") for z in (0.5, 1.1))
    knob = workshop.shape('<cylinder radius="0.005" length="0.02"/>', "0.02 0.47 1", ALONG_X)
    knob += workshop.shape('<sphere radius="0.014"/>', "0.038 0.47 1")
    assert_handle(
        found(workshop.door(workshop.panel + frame + hinges + knob)), "knob", (0.038, 0.47, 1), None
    )


def test_shelves_inside_a_fridge_door_are_not_its_handle(workshop):
    rails = "".join(
        workshop.box("0.01 0.44 0.02", f"-0.12 0.25 {z + 0.05}")
        + workshop.box("0.1 0.44 0.005", f"-0.07 0.25 {z}")
        for z in (0.5, 0.8, 1.1)
    )
    assert_handle(
        found(workshop.door(workshop.panel + rails + workshop.bar)), "bar", (0.036, 0.44, 0.8), (0, 0, 1)
    )


def test_bar_on_a_bulging_door(workshop):
    bulge = np.array([[0.04 * np.sin(np.pi * y / 0.5), y] for y in np.linspace(0, 0.5, 13)])
    outline = np.vstack([bulge, [[-0.02, 0.5], [-0.02, 0], bulge[0]]])
    strips = [[[*a, 0.4], [*b, 0.4], [*b, 1.2], [*a, 1.2]] for a, b in itertools.pairwise(outline)]
    workshop.mesh("door.obj", np.array(strips)[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3))
    bar = workshop.box("0.012 0.012 0.3", "0.046 0.46 0.8")
    door = workshop.door(workshop.shape('<mesh filename="door.obj"/>') + bar)
    assert_handle(found(door), "bar", (0.046, 0.46, 0.8), (0, 0, 1))


def test_slanted_bar(workshop):
    bar = workshop.box("0.012 0.012 0.2", "0.036 0.35 0.8", rpy="-0.5 0 0")
    assert_handle(
        found(workshop.door(workshop.panel + bar)), "bar", (0.036, 0.35, 0.8), (0, np.sin(0.5), np.cos(0.5))
    )


@pytest.mark.parametrize(("limits", "side"), [('lower="0" upper="1.6"', 1), ('lower="-1.6" upper="0"', -1)])
def test_of_two_levers_the_one_that_pulls_is_chosen(workshop, limits, side):
    leaf = workshop.box("0.04 0.9 2", "0 0.45 1") + workshop.box("0.05 0.05 0.22", "0 0.83 0.97")
    levers = workshop.box("0.14 0.016 0.016", "0 0 0")
    levers += "".join(workshop.box("0.018 0.13 0.018", f"{x} -0.056 0") for x in (0.07, -0.07))
    spindle = '<origin xyz="0 0.83 1"/><axis xyz="1 0 0"/><limit lower="0" upper="0.8"/>'
    door = workshop.part("door", "base", leaf, joint=f'<axis xyz="0 0 -1"/><limit {limits}/>')
    operation = found(workshop.urdf(door + workshop.part("latch", "door", levers, joint=spindle)))
    assert_handle(operation, "lever", (0.07 * side, 0.774, 1), (0, 1, 0), (side, 0, 0))
    assert operation.lever.name == "latch"
    assert operation.open == 1.6 * side


def test_rail_as_wide_as_its_drawer(workshop):
    rail = workshop.box("0.015 0.5 0.02", "0.04 0 0.83")
    operation = found(workshop.door(drawer_box(workshop) + rail, **SLIDE_OUT))
    assert_handle(operation, "bar", (0.04, 0, 0.83), (0, 1, 0))


def test_drawer_with_two_knobs_gives_one_of_them(workshop):
    knobs = "".join(workshop.shape('<sphere radius="0.015"/>', f"0.02 {y} 0.8") for y in (-0.15, 0.15))
    handle = found(workshop.door(drawer_box(workshop) + knobs, **SLIDE_OUT)).handle
    assert (handle.kind, abs(handle.position[1])) == ("knob", pytest.approx(0.15, abs=0.002))


def test_plain_fronts_have_no_handle(workshop):
    for shapes, options in ((workshop.panel, {}), (drawer_box(workshop), SLIDE_OUT)):
        with pytest.raises(InputError, match="No handle was found"):
            found(workshop.door(shapes, **options))


def test_drawer_behind_a_door_is_refused(workshop):
    inner = workshop.box("0.3 0.4 0.1", "-0.25 0.25 0.6") + workshop.box("0.01 0.1 0.01", "-0.07 0.25 0.6")
    parts = workshop.part("door", "base", workshop.panel + workshop.bar)
    with pytest.raises(InputError, match="behind the door on 'door'"):
        found(workshop.urdf(parts + workshop.part("inner", "base", inner, **SLIDE_OUT)), "inner")


def test_indexed_handles_are_found_from_geometry_alone(shared, monkeypatch):
    monkeypatch.setattr("sim_backend.models.handles._is_named_a_handle", lambda *_: False)
    index = json.loads((shared / "mechanisms/index.json").read_text())
    indexed = {(entry["file"], entry["joint"]): entry for entry in index["joints"]}
    for model in index["models"]:
        for name, each in survey_joints(
            load_assembly(shared / "mechanisms" / model["file"])
        ).operable.items():
            entry, handle = indexed.pop((model["file"], name)), each.operation.handle
            assert np.linalg.norm(np.subtract(handle.position, entry["handle_centre"])) < 0.005, name
            assert np.dot(handle.normal, entry["outward_normal"]) > 0.999, name
            assert handle.kind == entry["handle_kind"], name
            assert handle.kind == "knob" or abs(np.dot(handle.direction, entry["bar_direction"])) > 0.999
            assert np.sign(each.operation.open) == entry["opening_sign"], name
    # A folding door, and a rack inside the dishwasher.
    assert {name for _, name in indexed} == {"cabinet4_door_top_top_joint", "dishwasher_drawer_middle_joint"}


def test_a_sliding_hood_has_its_bar_on_a_side(workshop):
    roof = workshop.box("0.45 0.5 0.02", "-0.245 0.25 1.19")
    slide = {"kind": "prismatic", "joint": '<axis xyz="0 -1 0"/><limit lower="0" upper="0.4"/>'}
    operation = found(workshop.door(workshop.panel + workshop.bar + roof, **slide))
    assert_handle(operation, "bar", (0.036, 0.44, 0.8), (0, 0, 1))
