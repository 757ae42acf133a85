import pytest

from sim_backend.models.loading import load_assembly
from sim_backend.models.placement import guess_scale, guess_up_axis, place
from sim_backend.models.survey import survey_joints

DRAWER = {"kind": "prismatic", "joint": '<axis xyz="1 0 0"/><limit lower="0" upper="0.4"/>'}


def mounted(workshop, origin, base="", **options):
    mount = workshop.part("mount", "base", "", "fixed", f"<origin {origin}/>")
    return workshop.urdf(
        mount + workshop.part("door", "mount", workshop.panel + workshop.bar, **options), base
    )


@pytest.mark.parametrize("units_in_a_metre", [1, 10, 1 / 0.0254, 100, 1000, 0.01])
def test_unit_is_guessed(workshop, units_in_a_metre):
    survey = survey_joints(load_assembly(workshop.door(), units_in_a_metre))
    assert guess_scale(survey) == pytest.approx(1 / units_in_a_metre)


@pytest.mark.parametrize(
    ("origin", "options", "up"),
    [
        ('xyz="0 0 0"', {}, "z"),
        ('xyz="0 -0.25 0"', DRAWER, "z"),
        ('rpy="-1.5708 -1.5708 0" xyz="0 -0.4 0"', {}, "y"),
        ('rpy="-1.5708 -1.5708 0" xyz="0 -0.8 0"', DRAWER, "y"),
        ('rpy="-1.5708 0 0" xyz="0 -0.4 0.25"', {}, "y"),
        ('rpy="-1.5708 0 0" xyz="0 -0.8 0.5"', {}, "z"),  # a flap that stands on the floor
    ],
)
def test_up_axis_is_guessed(workshop, origin, options, up):
    assert guess_up_axis(survey_joints(load_assembly(mounted(workshop, origin, **options)))) == up


@pytest.mark.parametrize(("offset", "height"), [(0, 0.8), (-0.8, 0.4), (-0.42, 0.8), (2, 0.4)])
def test_handle_comes_within_reach(workshop, offset, height):
    survey = survey_joints(load_assembly(mounted(workshop, f'xyz="0 0 {offset}"')))
    placement = place(survey.assembly, survey.operable["door"].operation, "z")
    assert placement.handle_height == pytest.approx(height, abs=0.003)
    assert placement.position[2] + offset + 0.8 == pytest.approx(height, abs=0.003)


def test_start_leaves_room_for_an_island(workshop):
    island = workshop.box("0.6 2 0.9", "1.636 0 0.45")
    survey = survey_joints(load_assembly(mounted(workshop, 'xyz="0 0 0"', base=island)))
    assert place(survey.assembly, survey.operable["door"].operation, "z").start_distance == 0.75


def test_start_keeps_off_the_other_side_of_a_corner(workshop):
    counter = workshop.box("2 0.6 0.9", "1 0.89 0.45")  # begins 0.15 m beside the handle
    survey = survey_joints(load_assembly(mounted(workshop, 'xyz="0 0 0"', base=counter)))
    placement = place(survey.assembly, survey.operable["door"].operation, "z")
    assert placement.start_distance == 1
    assert 0.2 <= placement.start_offset <= 0.3


@pytest.mark.parametrize(("handle_height", "raised_by"), [(0.2, 0), (0.1, 0.05)])
def test_a_room_stays_where_the_scanner_sees_it(workshop, handle_height, raised_by):
    front = workshop.box("0.02 0.5 0.18", f"-0.01 0.25 {handle_height}")
    bar = workshop.box("0.012 0.16 0.012", f"0.036 0.25 {handle_height}")
    larder = workshop.box("0.6 0.6 2", "-0.32 0.25 1")
    survey = survey_joints(load_assembly(workshop.urdf(workshop.part("door", "base", front + bar), larder)))
    placement = place(survey.assembly, survey.operable["door"].operation, "z")
    assert placement.position[2] == pytest.approx(raised_by, abs=0.003)
