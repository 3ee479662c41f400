"""COLLADA, by its specification."""

import numpy as np
import pytest

from ..oracle import betti_numbers
from ..samples import CUBE_FACES
from .scenes import BAR, CUBE, FACES, assert_bar, assert_surface, words

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
VERTEX = '<input semantic="VERTEX" source="#v" offset="0"/>'
SHOW = '<instance_geometry url="#bar"/>'
FRAME = [[0, 0, 5], [3, 0, 5], [3, 3, 5], [0, 3, 5], [1, 1, 5], [2, 1, 5], [2, 2, 5], [1, 2, 5]]


def source(name, rows, parameters="X Y Z", array="float_array", more=""):
    listed = "".join(f'<param name="{parameter}"/>' for parameter in parameters.split())
    return (
        f'<source id="{name}"><{array} id="{name}-a">{words(rows)}</{array}><technique_common>'
        f'<accessor source="#{name}-a" count="{len(rows)}" stride="{np.size(rows[0])}" {more}>'
        f"{listed}</accessor></technique_common></source>"
    )


def primitive(tag, *lists, before=""):
    return f"<{tag}>{VERTEX}{before}{''.join(f'<p>{words(ids)}</p>' for ids in lists)}</{tag}>"


def geometry(name="bar", points=BAR, faces=None, asset=""):
    vertices = '<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>'
    mesh = source("p", points) + vertices + (faces or primitive("triangles", FACES))
    return f'<geometry id="{name}">{asset}<mesh>{mesh}</mesh></geometry>'


def document(nodes=f"<node>{SHOW}</node>", geometries=None, more=""):
    return (
        '<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">'
        '<asset><unit meter="0.5"/><up_axis>Z_UP</up_axis></asset>'
        f"<library_geometries>{geometries or geometry()}</library_geometries>{more}"
        f'<library_visual_scenes><visual_scene id="s">{nodes}</visual_scene>'
        '</library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>'
    )


def rigged(weights=((0, 0),), bone="", rig="", shape="", joints=("bone",), bind=None):
    """Return the bar beside a skinned cube. `weights` pairs a joint with a weight of 1 or 3."""
    binds = [np.eye(4) if bind is None else bind] * len(joints)
    skin = (
        f'<skin source="#cube">{shape}{source("j", joints, "JOINT", "Name_array")}'
        f"{source('m', binds, 'TRANSFORM')}{source('w', [1, 3], 'WEIGHT')}<joints>"
        '<input semantic="JOINT" source="#j"/><input semantic="INV_BIND_MATRIX" source="#m"/>'
        '</joints><vertex_weights count="8"><input semantic="JOINT" source="#j" offset="0"/>'
        f'<input semantic="WEIGHT" source="#w" offset="1"/><vcount>{words([len(weights)] * 8)}'
        f"</vcount><v>{words([weights] * 8)}</v></vertex_weights></skin>"
    )
    nodes = (
        f'<node>{SHOW}</node><node id="root" sid="bone" type="JOINT">{bone}</node><node>{rig}'
        '<instance_controller url="#c"><skeleton>#root</skeleton></instance_controller></node>'
    )
    library = f'<library_controllers><controller id="c">{skin}</controller></library_controllers>'
    return document(nodes, geometry() + geometry("cube", CUBE), library)


HOLE = f"<polygons>{VERTEX}<ph><p>8 9 10 11</p><h>12 13 14 15</h></ph></polygons>"
WITH_HOLE = geometry(points=[*BAR, *FRAME], faces=primitive("triangles", FACES) + HOLE)
SPLINE = '<geometry id="curve"><spline/></geometry>'


@pytest.mark.parametrize(
    "faces",
    [
        primitive("polygons", *CUBE_FACES),
        primitive("polylist", CUBE_FACES, before=f"<vcount>{words([4] * 6)}</vcount>"),
        primitive("trifans", *CUBE_FACES),
        primitive("tristrips", *np.array(CUBE_FACES)[:, [0, 1, 3, 2]]),
        primitive("triangles", FACES[:5]) + primitive("triangles", FACES[5:]),
    ],
    ids=lambda faces: faces[1:10],
)
def test_every_kind_of_face_is_read(load, faces):
    shape = load("a.dae", document(geometries=geometry(faces=faces)))
    assert_bar(shape)
    assert shape.n_vertices == 8 and betti_numbers(shape) == [1, 0, 1]


@pytest.mark.parametrize(("tag", "counts"), [("polygons", ""), ("polylist", "<vcount>6</vcount>")])
def test_a_concave_polygon_is_cut_inside_its_outline(load, tag, counts):
    ell = [[3, 0, 0], [3, 1, 0], [1, 1, 0], [1, 3, 0], [0, 3, 0], [0, 0, 0]]
    mesh = geometry(points=ell, faces=primitive(tag, range(6), before=counts))
    assert_surface(load("a.dae", document(geometries=mesh)), 5)


def test_transforms_apply_in_order_to_each_instance_of_a_node(load):
    turned = f"<rotate>0 0 2 90</rotate><rotate>0 0 0 0</rotate><scale>2 1 1</scale>{SHOW}"
    library = f'<library_nodes><node id="part">{turned}</node></library_nodes>'
    lifted = "<matrix>1 0 0 0 0 1 0 0 0 0 1 5 0 0 0 1</matrix>"
    nodes = "".join(
        f'<node>{step}<instance_node url="#part"/></node>'
        for step in (lifted, "<translate>7 0 0</translate>")
    )
    assert_surface(load("a.dae", document(nodes, more=library)), 68, [-1, 0, 0], [7, 8, 6])


def test_only_the_scene_that_is_shown_is_read(load):
    other = '<visual_scene id="t"><node><instance_geometry url="#cube"/></node></visual_scene>'
    library = f"<library_visual_scenes>{other}</library_visual_scenes>"
    assert_bar(
        load("a.dae", document(geometries=geometry() + geometry("cube", CUBE), more=library))
    )


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("2005/11", "2008/03").replace("1.4.1", "1.5.0"),
        lambda text: text.replace('<scene><instance_visual_scene url="#s"/></scene>', ""),
        lambda text: text.replace("<node>", '<node name="café"><!-- a -->').encode("latin-1"),
        lambda text: ('<?xml version="1.0" encoding="utf-16"?>' + text).encode("utf-16"),
    ],
)
def test_other_versions_and_spellings_are_read(load, change):
    assert_bar(load("a.dae", change(document())))


def test_what_cannot_change_the_surface_does_not_stop_a_file(load):
    inputs = '<input semantic="NORMAL" source="#absent" offset="1"/>'
    inputs += '<input semantic="UV" source="#uv" offset="2"/>'
    faces = source("uv", [["-1.#IND", "x"]], "S T")
    faces += primitive("triangles", [[i, 99, -1] for i in FACES.ravel()], before=inputs)
    faces += primitive("lines", [0, 7]) + primitive("linestrips", [0, 7, 1])
    faces += primitive("triangles") + primitive("triangles", [" "])
    nodes = (
        '<node><lookat>0 0 9 0 0 0 0 1 0</lookat><instance_camera url="#absent"/></node><node>'
        '<asset><unit meter="0.50"/></asset><instance_light url="other.dae#sun"/>'
        '<instance_geometry url="#bar"><bind_material><technique_common><instance_material '
        'target="#absent"/></technique_common></bind_material></instance_geometry></node>'
    )
    libraries = (
        '<library_lights><light id="a"><asset><unit meter="7"/></asset></light></library_lights>'
        '<library_images><image id="b"/></library_images>'
        '<library_materials><material id="c"/></library_materials>'
    )
    assert_bar(load("a.dae", document(nodes, geometry(faces=faces) + SPLINE, libraries)))


def test_a_rigged_mesh_is_read_and_its_own_node_does_not_move_it(load):
    shape = load("a.dae", rigged(rig="<translate>0 0 7</translate>"))
    assert_surface(shape, 72, [0, 0, 0], [13, 3, 3])


def test_joints_move_the_bind_shape_by_their_weights(load):
    doubled = f"<bind_shape_matrix>{words(np.diag([2, 2, 2, 1]))}</bind_shape_matrix>"
    bind = np.eye(4)
    bind[2, 3] = -1
    text = rigged([(0, 1), (-1, 0)], "<translate>0 0 9</translate>", shape=doubled, bind=bind)
    other = '<node sid="bone"><translate>50 0 0</translate></node></visual_scene>'
    assert_surface(
        load("a.dae", text.replace("</visual_scene>", other)), 234, [0, 0, 0], [26, 6, 12]
    )


REFUSED = {
    "morph": rigged().replace("<skin ", "<morph ").replace("</skin>", "</morph>"),
    "several instances": rigged()
    .replace("<node><instance_c", '<node id="rig"><instance_c')
    .replace("</visual_scene>", '<node><instance_node url="#rig"/></node></visual_scene>'),
    "holes": document(geometries=WITH_HOLE),
    "spline": document('<node><instance_geometry url="#curve"/></node>', SPLINE),
    "other files": document(f'<node>{SHOW}<instance_node url="b.dae#a"/></node>'),
    "inner node": document(
        f'<node><node id="a">{SHOW}</node></node><node><instance_node url="#a"/></node>'
    ),
    "skew": document(f"<node><skew>45 0 1 0 1 0 0</skew><node>{SHOW}</node></node>"),
    "lookat": document(f"<node><lookat>0 0 9 0 0 0 0 1 0</lookat>{SHOW}</node>"),
    "unit": document(geometries=geometry(asset='<asset><unit meter="1"/></asset>')),
    "up_axis": document(f"<node><asset><up_axis>Y_UP</up_axis></asset>{SHOW}</node>"),
    "stride": document(geometries=geometry(points=np.hstack([BAR, CUBE]))),
    "offset": document().replace("stride=", 'offset="3" stride='),
    "NaN": document().replace("4.0", "NaN", 1),
    "only lines": document(geometries=geometry(faces=primitive("lines", [0, 7]))),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_not_read_is_refused_by_name(load, cause):
    with pytest.raises(ValueError, match=rf"a\.dae.*{cause}") as error:
        load("a.dae", REFUSED[cause])
    assert "damaged" not in str(error.value)
