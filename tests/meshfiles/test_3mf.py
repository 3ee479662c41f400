"""3MF, by its specification and as slicers write it."""

import io
import zipfile

import numpy as np
import pytest

from .scenes import BAR, CUBE, FACES, assert_bar, assert_surface, volume

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"
PREFIXES = {
    "p": "production/2015/06",
    "m": "material/2015/02",
    "b": "beamlattice/2017/02",
    "s": "slice/2015/07",
    "o": "booleanoperations/2023/07",
    "d": "displacement/2022/07",
    "v": "volumetric/2022/01",
    "c": "securecontent/2019/04",
    "x": "novelty/2040/01",
}
ITEM = '<item objectid="1"/>'
BOTH = ITEM + '<item objectid="2"/>'


def solid(number, points=BAR, faces=FACES, attributes="", before="", after=""):
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in points)
    triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in faces)
    return (
        f'<object id="{number}" {attributes}>{before}<mesh><vertices>{vertices}</vertices>'
        f"<triangles>{triangles}</triangles>{after}</mesh></object>"
    )


def group(number, *components):
    inner = "".join(f"<component {attributes}/>" for attributes in components)
    return f'<object id="{number}"><components>{inner}</components></object>'


def model(objects, items=ITEM, attributes=""):
    spaces = " ".join(f'xmlns:{prefix}="{SCHEMAS}/{name}"' for prefix, name in PREFIXES.items())
    return (
        f'<model xmlns="{SCHEMAS}/core/2015/02" {spaces} {attributes}>'
        f"<resources>{objects}</resources><build>{items}</build></model>"
    )


def package(root, others=None, name="3D/3dmodel.model", links=""):
    links += f'<Relationship Target="/{name}" Type="{SCHEMAS}/2013/01/3dmodel"/>'
    files = {"_rels/.rels": f"<Relationships>{links}</Relationships>", name: root, **(others or {})}
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for path, text in files.items():
            if text:
                archive.writestr(path, text)
    return data.getvalue()


def prusa(key, value):
    config = (
        '<config><object id="1"><volume firstid="0" lastid="11">'
        '<metadata key="name" value="NegativeVolume"/>'
        '<metadata key="volume_type" value="ModelPart"/>'
        f'</volume><volume firstid="12" lastid="23"><metadata key="{key}" value="{value}"/>'
        "</volume></object></config>"
    )
    joined = solid(1, np.vstack([BAR, CUBE]), np.vstack([FACES, FACES + 8]))
    return package(model(joined), {"Metadata/Slic3r_PE_model.config": config})


def bambu(objects, *parts):
    links = [f'p:path="/3D/Objects/a.model" objectid="{i}" {more}' for i, _, more in parts]
    listed = "".join(f'<part id="{i}" subtype="{kind}"/>' for i, kind, _ in parts)
    others = {
        "3D/Objects/a.model": model(objects, ""),
        "Metadata/model_settings.config": f'<config><object id="1">{listed}</object></config>',
    }
    return package(model(group(1, *links), attributes='requiredextensions="p"'), others)


@pytest.mark.parametrize("kind", ["SupportEnforcer", "SupportBlocker", "ParameterModifier"])
def test_a_helper_volume_of_prusaslicer_is_left_out(load, kind):
    assert_bar(load("a.3mf", prusa("volume_type", kind)))


def test_an_old_modifier_is_left_out_and_a_second_part_is_kept(load):
    assert_bar(load("a.3mf", prusa("modifier", 1)))
    assert_surface(load("a.3mf", prusa("modifier", 0)), 72)
    assert_surface(load("a.3mf", prusa("volume_type", "ModelPart")), 72)


@pytest.mark.parametrize("kind", ["modifier_part", "support_blocker", "support_enforcer"])
def test_a_helper_part_of_bambu_studio_is_left_out(load, kind):
    objects = solid(1) + solid(2, CUBE)
    assert_bar(load("a.3mf", bambu(objects, (1, "normal_part", ""), (2, kind, ""))))


def test_a_part_may_share_its_mesh_with_helpers(load):
    helper = (1, "modifier_part", 'transform="1 0 0 0 1 0 0 0 1 0 0 9"')
    shared = solid(1, attributes='type="other"')
    assert_bar(load("a.3mf", bambu(shared, helper, (1, "normal_part", ""), helper)))


def test_a_negative_volume_is_refused(load):
    parts = (1, "normal_part", ""), (2, "negative_part", "")
    for data in (prusa("volume_type", "NegativeVolume"), bambu(solid(1) + solid(2), *parts)):
        with pytest.raises(ValueError, match="negative volume"):
            load("a.3mf", data)


@pytest.mark.parametrize("kind", ["anti_overhang", "support", "infill", "cutting"])
@pytest.mark.parametrize(("value", "area"), [("True", 18), ("False", 72)])
def test_a_helper_mesh_of_cura_is_left_out(load, kind, value, area):
    mark = f'<metadatagroup><metadata name="cura:{kind}_mesh">{value}</metadata></metadatagroup>'
    assert_surface(
        load("a.3mf", package(model(solid(1) + solid(2, CUBE, before=mark), BOTH))), area
    )


@pytest.mark.parametrize(
    ("kind", "area"), [("support", 18), ("solidsupport", 18), ("other", 18), ("surface", 72)]
)
def test_supports_are_left_out(load, kind, area):
    objects = solid(1) + solid(2, CUBE, attributes=f'type="{kind}"')
    assert_surface(load("a.3mf", package(model(objects, BOTH))), area)


@pytest.mark.parametrize("item", ["", '<item objectid="2" printable="0"/>'])
def test_only_what_is_built_counts(load, item):
    objects = solid(1) + solid(2, CUBE, after="<b:beamlattice/>")
    assert_bar(load("a.3mf", package(model(objects, ITEM + item))))
    with pytest.raises(ValueError, match="build is empty"):
        load("a.3mf", package(model(objects, item)))


def test_ids_may_repeat_in_another_part(load):
    root = model(solid(1), ITEM + '<item objectid="1" p:path="/3D/B%20b.model"/>')
    shape = load("a.3mf", package(root, {"3D/b%20b.model": model(solid(1, CUBE), ITEM)}))
    assert_surface(shape, 72, [0, 0, 0], [13, 3, 3])


def test_two_objects_of_one_part_are_each_read_once(load):
    objects, kind = solid(1) + solid(2, CUBE), "normal_part"
    shape = load("a.3mf", bambu(objects, (1, kind, ""), (2, kind, "")))
    assert_surface(shape, 72, [0, 0, 0], [13, 3, 3])


def test_nested_transforms_compose_and_a_mirror_keeps_the_outside(load):
    objects = solid(3) + group(2, 'objectid="3" transform="-1 0 0 0 1 0 0 0 1 0 0 5"')
    objects += group(1, 'objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 0"')
    item = '<item objectid="1" transform="2 0 0 0 2 0 0 0 2 100 0 0"/>'
    shape = load("a.3mf", package(model(objects, item)))
    assert_surface(shape, 72, [98, -8, 10], [100, 0, 12])
    assert volume(shape.points, shape.simplices) == pytest.approx(8 * volume(BAR, FACES))


def test_another_part_is_converted_to_the_unit_of_the_root(load):
    item = '<item objectid="1" p:path="/b.model" transform="1 0 0 0 1 0 0 0 1 0 0 1"/>'
    other = {"b.model": model(solid(1), "", 'unit="meter"')}
    shape = load("a.3mf", package(model("", item, 'unit="centimeter"'), other))
    assert_surface(shape, 180_000, [0, 0, 1], [400, 100, 101])


def test_the_root_part_is_the_one_that_the_package_names(load):
    decoy = {"3D/3dmodel.model": model(solid(1, CUBE))}
    assert_bar(load("a.3mf", package(model(solid(1)), decoy, "parts/main.model")))
    assert_bar(load("a.3mf", package(model(solid(1)), {"_rels/.rels": ""})))


@pytest.mark.parametrize("prefix", "bsodvcx")
def test_a_required_extension_is_refused_by_name(load, prefix):
    with pytest.raises(ValueError, match=f"extension .*{PREFIXES[prefix]}"):
        load("a.3mf", package(model(solid(1), attributes=f'requiredextensions="p {prefix}"')))


def test_harmless_extensions_do_not_stop_a_file(load):
    objects = '<m:colorgroup id="9"/>' + solid(1, attributes='name="lowres"', after="<x:note/>")
    assert_bar(load("a.3mf", package(model(objects, attributes='requiredextensions="m p"'))))


@pytest.mark.parametrize(
    ("objects", "cause"),
    [
        (solid(1, after='<b:beamlattice><b:beam v1="0" v2="7"/></b:beamlattice>'), "beamlattice"),
        (solid(1, attributes='s:slicestackid="2" s:meshresolution="lowres"'), "lowres"),
        (solid(2) + '<object id="1"><o:booleanshape objectid="2"/></object>', "booleanshape"),
        ('<object id="1"><d:displacementmesh/></object>', "displacementmesh"),
        ('<object id="1"><v:levelset/></object>', "levelset"),
    ],
    ids=lambda value: value[:16],
)
def test_geometry_of_an_extension_is_refused_even_if_it_is_not_required(load, objects, cause):
    with pytest.raises(ValueError, match=f"with {cause} objects is not supported"):
        load("a.3mf", package(model(objects)))


def test_an_encrypted_package_is_refused(load):
    with pytest.raises(ValueError, match="extension .*keystore"):
        load("a.3mf", package("cipher", links=f'<Relationship Type="{SCHEMAS}/2019/04/keystore"/>'))


@pytest.mark.parametrize(
    "objects", [group(1, 'objectid="1"'), solid(2), solid(1, BAR[:7])], ids=len
)
def test_a_cycle_or_a_missing_object_or_vertex_is_an_error(load, objects):
    with pytest.raises(ValueError, match="damaged"):
        load("a.3mf", package(model(objects)))
