"""glTF, by its specification."""

import base64
import json
import struct

import numpy as np
import pytest

from ..oracle import betti_numbers
from .scenes import BAR, CUBE, FACES, assert_bar, assert_surface, volume

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
CODES = {"i1": 5120, "u1": 5121, "i2": 5122, "u2": 5123, "u4": 5125, "f4": 5126}
QUARTER_TURN = [0, 0, 0.5**0.5, 0.5**0.5]


class File(dict):
    """A document whose first mesh is the bar. Its scene holds the first `roots` nodes."""

    def __init__(self, *nodes, roots=None, **more):
        nodes = list(nodes) or [{"mesh": 0}]
        scenes = [{"nodes": list(range(roots or len(nodes)))}]
        super().__init__(asset={"version": "2.0"}, nodes=nodes, scenes=scenes, meshes=[])
        self.update(accessors=[], bufferViews=[], **more)
        self.data = b""
        self.bar = self.mesh(BAR, FACES)

    def array(self, rows, kind="f4", **more):
        rows = np.array(rows, "<" + kind).reshape(len(rows), -1)
        view = {"buffer": 0, "byteOffset": len(self.data), "byteLength": rows.nbytes}
        self["bufferViews"].append(view)
        self.data += rows.tobytes() + bytes(-rows.nbytes % 4)
        shape = {1: "SCALAR", 16: "MAT4"}.get(rows.shape[1], f"VEC{rows.shape[1]}")
        accessor = {"bufferView": len(self["bufferViews"]) - 1, "componentType": CODES[kind]}
        self["accessors"].append({**accessor, "count": len(rows), "type": shape, **more})
        return len(self["accessors"]) - 1

    def mesh(self, points, faces=None, **more):
        primitive = {"attributes": {"POSITION": self.array(points)}, **more}
        if faces is not None:
            primitive["indices"] = self.array(np.ravel(faces), "u2")
        self["meshes"].append({"primitives": [primitive]})
        return primitive

    def bind(self, *sets):
        for i, (joints, weights) in enumerate(sets):
            self.bar["attributes"][f"JOINTS_{i}"] = self.array(joints, "u1")
            self.bar["attributes"][f"WEIGHTS_{i}"] = self.array(weights)

    def text(self, uri=None):
        uri = uri or "data:application/gltf-buffer;base64," + base64.b64encode(self.data).decode()
        return json.dumps({**self, "buffers": [{"byteLength": len(self.data), "uri": uri}]})

    def binary(self):
        text = json.dumps({**self, "buffers": [{"byteLength": len(self.data)}]}).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.data), b"BIN") + self.data
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


@pytest.fixture(params=["gltf", "glb"])
def read(request, load):
    write = File.text if request.param == "gltf" else File.binary
    return lambda file, **options: load(f"a.{request.param}", write(file), **options)


def test_the_node_of_a_skinned_mesh_does_not_move_it(read):
    skinned = {"mesh": 0, "skin": 0}
    file = File(skinned, {**skinned, "translation": [0, 0, 7]}, {}, skins=[{"joints": [2]}])
    file.bind(([[0] * 4] * 8, [[1, 0, 0, 0]] * 8))
    assert_surface(read(file), 36, [0, 0, 0], [4, 1, 1])


def test_joints_move_a_skinned_mesh_from_where_they_were_bound(read):
    hidden = {"KHR_node_visibility": {"visible": False}}
    hip = {"translation": [0, 0, 5], "rotation": QUARTER_TURN, "children": [2]}
    file = File(
        {"mesh": 0, "skin": 0}, hip, {"translation": [8, 0, 0], "extensions": hidden}, roots=2
    )
    binds = np.array([np.eye(4), np.eye(4)])
    binds[1, 3, 0] = -4
    file["skins"] = [{"joints": [1, 2], "inverseBindMatrices": file.array(binds)}]
    far = (BAR[:, :1] == 4) * np.array([0.5, 0, 0, 0])  # This end follows both joints alike.
    file.bind(([[0] * 4] * 8, [1, 0, 0, 0] - far), ([[1, 0, 0, 0]] * 8, far))
    assert_surface(read(file), 26, [-1, 0, 5], [0, 6, 6])


@pytest.mark.parametrize(
    ("node", "length"), [({}, 6), ({"weights": [1, 0]}, 8), ({"weights": [0, 0]}, 4)]
)
def test_morph_targets_count_by_their_default_weights(read, node, length):
    file = File({"mesh": 0, **node})
    file.bar["targets"] = [{"POSITION": file.array(BAR * [1, 0, 0])}, {"NORMAL": 99}]
    file["meshes"][0]["weights"] = [0.5, 1]
    assert_surface(read(file), 4 * length + 2, [0, 0, 0], [length, 1, 1])


@pytest.mark.parametrize(("choice", "area"), [({}, 18), ({"scene": 1}, 54)])
def test_only_the_default_scene_is_read(read, choice, area):
    file = File({"mesh": 0}, {"mesh": 1}, scenes=[{"nodes": [0]}, {"nodes": [1]}], **choice)
    file.mesh(CUBE, FACES)
    assert_surface(read(file), area)


def test_names_and_cameras_do_not_change_what_a_node_holds(read):
    parent = {"name": "world", "mesh": 0, "camera": 0, "translation": [0, 0, 2], "children": [1]}
    camera = {"type": "perspective", "perspective": {"yfov": 1, "znear": 1, "aspectRatio": 1}}
    child = {"name": "world", "mesh": 0, "translation": [0, 0, 2]}
    assert_surface(read(File(parent, child, roots=1, cameras=[camera])), 36, [0, 0, 2], [4, 1, 5])


@pytest.mark.parametrize(
    "transform",
    [
        {"translation": [1, 2, 3], "rotation": QUARTER_TURN, "scale": [2, 1, -1]},
        {"matrix": [0, 2, 0, 0, -1, 0, 0, 0, 0, 0, -1, 0, 1, 2, 3, 1]},
    ],
)
def test_both_forms_of_a_transform_are_read(read, transform):
    shape = read(File({"mesh": 0, **transform}))
    assert_surface(shape, 34, [0, 2, 2], [1, 10, 3])
    assert volume(shape.points, shape.simplices) == pytest.approx(2 * volume(BAR, FACES))


@pytest.mark.parametrize(
    "hiding", [{"extensions": {"KHR_node_visibility": {"visible": False}}}, {"scale": [0, 0, 0]}]
)
def test_hidden_nodes_and_lower_levels_of_detail_are_left_out(read, hiding):
    finest = {"mesh": 0, "extensions": {"MSFT_lod": {"ids": [3]}}}
    required = ["KHR_node_visibility", "MSFT_lod"]
    hidden = {"mesh": 0, "translation": [0, 0, 9], "children": [2], **hiding}
    file = File(finest, hidden, {"mesh": 0}, {"mesh": 0}, roots=2, extensionsRequired=required)
    assert_bar(read(file))


def test_the_name_of_a_buffer_is_unescaped(load, tmp_path):
    file = File()
    with pytest.raises(ValueError, match=r"my part\.bin is missing"):
        load("a.gltf", file.text("my%20part.bin"))
    (tmp_path / "my part.bin").write_bytes(file.data)
    assert_bar(load("a.gltf", file.text("my%20part.bin")))


@pytest.mark.parametrize(("normalized", "scale"), [(True, 4), (False, 4 / 127)])
def test_interleaved_and_quantised_points_are_read(read, normalized, scale):
    file = File({"mesh": 0, "scale": [-scale, scale / 4, scale / 4]})
    file["extensionsRequired"] = ["KHR_mesh_quantization"]
    rows = np.column_stack([[55] * 8, BAR / [-4, 1, 1] * 127])
    index = file.array(rows, "i1", type="VEC3", byteOffset=1, normalized=normalized)
    file["bufferViews"][-1]["byteStride"] = 4
    file.bar["attributes"]["POSITION"] = index
    assert_bar(read(file))


def test_strips_and_fans_are_read_and_stitches_join_nothing(read):
    square = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]])
    file = File({"mesh": 1}, {"mesh": 2}, {"mesh": 3})
    file.mesh(square, mode=5)
    file.mesh(square[[0, 1, 3, 2]] + 2, mode=6)
    file.mesh(np.vstack([square + 4, square + 6]), [0, 1, 2, 3, 3, 4, 4, 5, 6, 7], mode=5)
    shape = read(file)
    assert_surface(shape, 4, [0, 0, 0], [7, 7, 6])
    assert betti_numbers(shape)[:2] == [4, 0]


@pytest.mark.parametrize("mode", [0, 1, 2, 3])
def test_points_and_lines_beside_a_surface_are_passed_over(read, mode):
    file = File({"mesh": 0}, {"mesh": 1})
    file.mesh(CUBE, mode=mode)
    assert_bar(read(file))
    file["scenes"] = [{"nodes": [1]}]
    if mode:
        with pytest.raises(ValueError, match="only lines"):
            read(file)
    else:
        assert read(file, scans=True).points.tolist() == CUBE.tolist()


def test_what_cannot_change_the_surface_does_not_stop_a_file(read):
    required = ["KHR_materials_unlit", "KHR_texture_basisu", "KHR_lights_punctual"]
    file = File(extensionsRequired=required, images=[{"uri": "absent.png"}], materials=[7])
    file.bar["attributes"] |= {"NORMAL": file.array(BAR, count=999), "TEXCOORD_0": 99}
    file.bar["material"] = 3
    file["meshes"][0]["primitives"].append({"attributes": {"NORMAL": 0}})
    file["accessors"][file.mesh(CUBE)["attributes"]["POSITION"]]["sparse"] = {}
    assert_bar(read(file))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda f: f.update(extensionsRequired=["KHR_draco_mesh_compression"]), "draco"),
        (lambda f: f.update(extensionsRequired=["EXT_meshopt_compression"]), "meshopt"),
        (lambda f: f.update(extensionsRequired=["ACME_subdivision"]), "ACME_subdivision"),
        (lambda f: f["nodes"][0].update(extensions={"EXT_mesh_gpu_instancing": {}}), "instancing"),
        (lambda f: f["accessors"][0].update(sparse={"count": 1}), "sparse"),
        (lambda f: f.update(nodes={"a": {}}), "glTF 1"),
        (lambda f: f.pop("scenes"), "scene or build is empty"),
    ],
)
def test_what_is_not_read_is_refused_by_name(read, spoil, cause):
    spoil(file := File())
    with pytest.raises(ValueError, match=cause) as error:
        read(file)
    assert "damaged" not in str(error.value)


@pytest.mark.parametrize(
    "spoil",
    [lambda f: f["accessors"][0].update(count=9), lambda f: f["nodes"][0].update(children=[0])],
)
def test_an_overlong_accessor_or_a_cycle_is_an_error(read, spoil):
    spoil(file := File())
    with pytest.raises(ValueError, match="damaged"):
        read(file)
