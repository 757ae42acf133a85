from dataclasses import replace

import numpy as np
import pytest

from skills.perception.geometric import GeometricDetector
from skills.perception.sighting import sight_all, sight_at
from skills.robot.geometry import norm


def click(scene, point, off=(2, -2)):
    return sight_at(scene.image(), *(scene.lens.project(point) + off), scene.up)


def degrees_between(a, b):
    return np.degrees(np.arccos(min(1, abs(a @ b))))


@pytest.mark.parametrize("turn_deg", [0, 30])
def test_a_click_near_one_end_gives_the_middle_of_a_shiny_bar_that_returns_no_depth(door, turn_deg):
    scene = door(turn_deg=turn_deg)
    centre = scene.add(0.05, 0, 0.012, 0.2, returns=False)
    seen = click(scene, centre + 0.07 * scene.up)
    assert norm(seen.position - centre) < 0.008
    assert degrees_between(seen.normal, scene.normal) < 3 and seen.normal[2] < 0
    assert degrees_between(seen.direction, scene.up) < 2
    assert (seen.kind, seen.relief, seen.length) == ("bar", None, pytest.approx(0.2, abs=0.015))


def test_a_handle_of_the_doors_colour_is_found_by_its_relief(door):
    scene = door()
    centre = scene.add(0, 0, 0.13, 0.025, standoff=0.06, colour=scene.colour[0, 0])
    (seen,) = sight_all(scene.image(), GeometricDetector(), scene.up)
    assert norm(seen.position - centre) < 0.015
    assert degrees_between(seen.direction, scene.right) < 5
    assert seen.kind is None, "a lever and a short level bar look alike"


@pytest.mark.parametrize(
    ("kind", "shape"),
    [("knob", (0.05, 0.05, 0.04, (60, 60, 70), True)), ("recessed", (0.12, 0.06, -0.03))],
)
def test_knobs_and_recesses_are_told_apart(door, kind, shape):
    scene = door()
    seen = click(scene, scene.add(0, 0, *shape))
    assert (seen.kind, seen.direction is None) == (kind, kind == "knob")


def test_a_recess_is_held_by_the_edge_of_its_lip_though_it_is_wider_than_long(door):
    scene = door(distance=0.8)
    scene.add(-0.03, 0, 0.06, 0.08, standoff=-0.025)
    scene.add(0.015, 0, 0.03, 0.08, standoff=0)
    seen = click(scene, scene.origin)
    assert seen.kind == "recessed" and norm(seen.position - scene.origin) < 0.006
    assert degrees_between(seen.direction, scene.up) < 6


def test_a_handle_at_the_very_edge_of_its_leaf_is_found(door):
    scene = door(distance=2.0)
    scene.add(1.1, 0, 2, 3, standoff=-2, colour=(240, 240, 240))
    centre = scene.add(-0.01, 0, 0.08, 0.11, standoff=0)
    (seen,) = sight_all(scene.image(), GeometricDetector(), scene.up)
    assert norm(np.subtract(seen.pixel, scene.lens.project(centre))) < 3


def test_half_of_a_bar_is_part_of_it_and_the_next_bar_in_line_is_not(door):
    scene = door()
    whole = click(scene, scene.add(0, 0, 0.2, 0.025))
    half = replace(whole, position=whole.position + 0.05 * scene.right, length=0.1)
    neighbour = replace(half, position=whole.position + 0.2 * scene.right)
    assert [each.is_part_of(whole) for each in (half, neighbour, whole)] == [True, False, False]


def test_a_worktops_edge_and_a_seam_are_no_handles(door):
    scene = door()
    edge = scene.add(0, 0.1, 3, 0.035, standoff=0.03)
    scene.add(0.1, 0, 0.005, 3, standoff=0, returns=False)
    assert sight_all(scene.image(), GeometricDetector(), scene.up) == []
    assert click(scene, edge).length is None


def test_what_lies_on_the_floor_is_no_handle(door):
    scene = door()
    scene.add(0, 0, 0.15, 0.02)
    assert len(sight_all(scene.image(), GeometricDetector(), scene.up)) == 1
    assert sight_all(scene.image(), GeometricDetector(), up=scene.normal) == []


def test_a_camera_of_unknown_tilt_does_not_overrule_a_detector_that_recognises_handles(door):
    class Knowing(GeometricDetector):
        RECOGNISES = True

    scene = door(lean_deg=40)
    scene.add(0, 0, 0.15, 0.02, standoff=0.01)
    image = scene.image()
    assert [len(sight_all(image, detector)) for detector in (GeometricDetector(), Knowing())] == [0, 1]
    assert sight_all(image, Knowing(), up=scene.normal) == []


def test_the_robots_own_pixels_are_no_handle(door):
    scene = door()
    scene.add(0, 0, 0.15, 0.02)
    image = replace(scene.image(), hidden=scene.colour[..., 0] < 100)
    assert sight_all(image, GeometricDetector(), scene.up) == []


def test_without_depth_there_is_no_pose(door):
    scene = door()
    centre = scene.add(0, 0, 0.15, 0.02)
    image = replace(scene.image(), depth=np.zeros((240, 320), np.float32))
    assert sight_at(image, *scene.lens.project(centre)) is None
    assert sight_all(image, GeometricDetector()) == []
