import pytest

from mpersist_sklearn import load_shape, load_shapes

POINTS = [[0.5, 1, -2], [3, 4, 5e-3]]
PLY = "ply\nformat ascii 1.0\nelement vertex 2\n{}end_header\n0.5 1 -2\n3 4 5e-3\n".format(
    "".join(f"property float {axis}\n" for axis in "xyz")
)


def written(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(
    "text",
    [
        "0.5 1 -2\n3 4 5e-3",
        "# normals\n0.5\t1\t-2 0 0 1\n\n3 4 5e-3 0 1 0\n",
        "x,y,z\n0.5,1,-2\n3, 4, 5e-3\n",
        "//X Y Z R\n2\n0.5 1 -2 255\n3 4 5e-3 0\n",
        "0.5;1;-2\n3;4;5e-3;\n",
        'sep=,\nA scan\n"id","z","y","x",\n"a 1","-2","1","0.5",\n,,,,\nb,5e-3,4,3,\n',
        "0.5,1,-2,flat roof\n3,4,5e-3,wall\n",
    ],
)
def test_xyz_files_are_read_in_their_usual_forms(tmp_path, text):
    shape = load_shape(written(tmp_path, "a.xyz", text), scans=True)
    assert shape.points.tolist() == POINTS and shape.simplices.tolist() == [[0], [1]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,5 1,0 2,0\n", "decimal comma"),
        ("1 2 3\n4 5\n", "2 or 3"),
        ("3\n1 2 3\n", "truncated"),
        ("1\n1 2 3\n1 2 4\n", "more data"),
        ("2\nwater\nO 0 0 0\nH 1 0 0\n", "molecule"),
        ("1,2,3\n#VALUE!,5,6\n", "'#VALUE!' is not a number"),
        ("1 2 -1.#IND\n", "'-1.#IND' is not a number"),
        ("1 2 nan\n", "NaN"),
    ],
)
def test_a_faulty_xyz_file_is_refused(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        load_shape(written(tmp_path, "a.xyz", text), scans=True)


def test_points_are_read_only_on_request(tmp_path):
    written(tmp_path, "b.XYZ", "0.5 1 -2\n3 4 5e-3")
    with pytest.raises(ValueError, match="scans=True"):
        load_shape(written(tmp_path, "a.ply", PLY))
    assert [x.points.tolist() for x in load_shapes(tmp_path, scans=True).data] == [POINTS] * 2
    written(tmp_path, "a.ply", PLY).rename(tmp_path / "a.txt")
    written(tmp_path, "c.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    with pytest.raises(ValueError, match="b.XYZ.*scans=True"):
        load_shapes(tmp_path)
