from pathlib import Path

import numpy as np
import pytest
import trimesh
import typer
from typer.testing import CliRunner

from executive.commands.inspect import inspect
from sim_backend.models.conventions import load_model
from sim_backend.models.survey import survey_joints
from sim_backend.spec import ModelHandle
from skills.errors import InputError
from skills.files.mesh_files import LARGEST_MESH, read_mesh

CASES = Path(__file__).with_name("cases")
BOX = trimesh.creation.box([1, 2, 4])
OBJ, TEXT_STL, BINARY_STL = BOX.export(None, "obj"), BOX.export(None, "stl_ascii"), BOX.export(None, "stl")


@pytest.mark.parametrize(
    ("name", "repair", "opens"),
    [
        ("one_part_missing.urdf", "whose mesh is missing (absent.obj)", -1.7),
        ("collada_y_up/door.urdf", "Turned Z-up Collada meshes to Y-up", 1.5),
        ("deg.urdf", "looks like degrees", np.radians(-95)),
        ("w1252.stl.urdf", "Estimated missing inertias", -1.7),
    ],
)
def test_models_that_need_a_repair_load_and_list_it(prepare, name, repair, opens):
    model = prepare(CASES / name, "hinge")
    assert model.open == pytest.approx(opens)
    assert any(repair in each for each in model.repairs)


@pytest.mark.parametrize(
    ("name", "message"), [("half.stl.urdf", r"half\.stl: .*truncated"), ("nan.obj.urdf", r"nan\.obj: .*NaN")]
)
def test_a_damaged_collision_mesh_is_named(name, message):
    with pytest.raises(InputError, match=message):
        load_model(CASES / name)


def test_the_handle_found_on_turned_meshes_loads_them_turned_again(prepare, load):
    urdf = CASES / "collada_y_up/door.urdf"
    handle = survey_joints(load_model(urdf)).operable["hinge"].operation.handle
    assert handle.direction == pytest.approx((0, 0, 1), abs=1e-3)
    assert load(prepare(urdf, "hinge", handle=handle)).gap() == pytest.approx(0.04, abs=0.001)


def test_a_handle_given_on_the_meshes_as_written_keeps_them_so():
    on_the_leaf = ModelHandle(position=(0.4, -0.6, 0.96), normal=(0, 0, 1), direction=(1, 0, 0))
    repairs = load_model(CASES / "collada_y_up/door.urdf", handle=on_the_leaf).repairs
    assert not any("Turned" in repair for repair in repairs)


@pytest.mark.parametrize("content", [None, "", "mtllib a.mtl\nv 0 0 0\n"])
def test_a_part_without_a_mesh_is_left_out_and_the_others_are_kept_once(workshop, content):
    urdf = workshop.door(workshop.panel + workshop.bar + workshop.shape('<mesh filename="part.obj"/>'))
    if content is not None:
        urdf.with_name("part.obj").write_text(content)
    model = load_model(urdf)
    [(_, door)] = model.moving()
    assert (len(door.visuals), len(door.collisions)) == (4, 4)
    assert "(part.obj)" in model.repairs[0]


@pytest.mark.parametrize("tags", [["collision"], ["visual", "collision"]])
def test_a_link_may_lose_its_only_mesh_if_that_folder_is_there(workshop, tags):
    workshop.mesh("parts/body.obj", BOX.triangles)
    body = workshop.shape('<mesh filename="parts/body.obj"/>')

    def model(folder):
        wheel = workshop.shape(f'<mesh filename="{folder}/wheel.obj"/>', tags=tags)
        return load_model(workshop.urdf(workshop.part("wheel", "base", wheel), base=body))

    assert "Left out parts whose mesh is missing (parts/wheel.obj)." in model("parts").repairs
    with pytest.raises(InputError, match="ROS_PACKAGE_PATH"):
        model("elsewhere")


def test_an_origin_in_degrees_is_pointed_out(workshop):
    urdf = workshop.door(workshop.box("0.02 0.5 0.8", "0 0 0", rpy="0 0 90"))
    assert any("rpy that looks like degrees" in repair for repair in load_model(urdf).repairs)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.obj", ("# Tür\n" + OBJ).encode("utf-16")),
        ("a.obj", OBJ.replace("\n", " # note\r  ").replace(" ", "\t").encode()),
        ("a.stl", TEXT_STL.replace("solid", "solid vertex Tür", 1).encode("cp1252")),
        ("a.stl", TEXT_STL.upper().encode("utf-16")),
        ("a.stl", b"solid" + BINARY_STL[5:] + b"\n"),
    ],
    ids=["utf-16", "white space", "name", "capitals", "binary that says solid"],
)
def test_meshes_as_other_programs_save_them(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    [triangles] = read_mesh(tmp_path / name)
    assert triangles == pytest.approx(np.array(BOX.triangles))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.stl", TEXT_STL[:700], "truncated"),
        ("a.obj", OBJ.rstrip()[:-2], "truncated"),
        ("a.obj", OBJ.replace(".", ","), "decimal commas"),
        ("a.obj", OBJ + "f 1 2 99\n", "vertex 99"),
        ("a.obj", OBJ + "f 0 1 2\n", "vertex 0"),
    ],
    ids=["text stl cut", "obj cut", "commas", "index too high", "index 0"],
)
def test_damage_is_not_passed_over(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=message):
        read_mesh(tmp_path / name)


def test_a_huge_mesh_is_refused_unread(tmp_path):
    with (tmp_path / "huge.stl").open("wb") as file:
        file.truncate(LARGEST_MESH + 2**20)
    with pytest.raises(InputError, match="has 129 MiB, and the limit is 128 MiB"):
        read_mesh(tmp_path / "huge.stl")


def test_a_model_has_a_limit_on_its_triangles(workshop, monkeypatch):
    monkeypatch.setattr("sim_backend.models.mesh_repairs.MOST_TRIANGLES", 40)
    workshop.mesh("box.obj", BOX.triangles)
    with pytest.raises(InputError, match="limit of 40 triangles"):
        load_model(workshop.door(2 * workshop.shape('<mesh filename="box.obj"/>')))


def test_inspect_prints_each_repair_on_a_line():
    app = typer.Typer()
    app.command()(inspect)
    lines = CliRunner().invoke(app, [str(CASES / "one_part_missing.urdf")]).stdout.splitlines()
    assert "  Left out parts whose mesh is missing (absent.obj)." in lines
