"""Tables of points are read alike as scans and as clouds."""

import contextlib
import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from mpersist_sklearn import load_shape, load_shapes
from mpersist_sklearn._columns import labels_rows
from mpersist_sklearn.io import read_points

from ..samples import mutated

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

POINTS = np.random.default_rng(0).normal(size=(12, 3)).round(3)
FRAME = pd.DataFrame(POINTS, columns=list("xyz"))
NUMBERED = np.column_stack([np.arange(12), POINTS])
FOUR = [[1.5, 2.5, 3.5], [4.5, 5.25, 6.5], [7, 8.5, 9.75], [0.5, 3, 1.25]]


def saved(table, **options):
    np.savetxt(text := io.StringIO(), table, "%g", **options)
    return text.getvalue()


def named(*names, **options):
    return FRAME.set_axis(names, axis=1).to_csv(index=False, **options)


def rows(form, labels=range(1, 13), points=POINTS):
    """Fill in a line for each point: {0} is its label, and {1} to {3} are its coordinates."""
    return "".join(form.format(i, *p) + "\n" for i, p in zip(labels, points, strict=False))


def four(form, labels=range(4)):
    return rows(form, labels, FOUR)


CSV = rows("{1},{2},{3}")
FORMS = {
    "bare": saved(POINTS),
    "a count": "12\n" + saved(POINTS),
    "a header in a comment": saved(NUMBERED, header="id x y z"),
    "the same, with commas": saved(POINTS[:, ::-1], header="z,y,x", delimiter=","),
    "the same, with commas in it alone": saved(POINTS[:, ::-1], header="z,y,x"),
    "a remark in a comment": saved(POINTS, header="point cloud data"),
    "remarks at the ends of lines": rows("{1},{2},{3} # seen, {0} times"),
    "units": named("X (m)", "Y (m)", "Z (m)"),
    "units between spaces": "Z [mm] Y [mm] X [mm]\n" + saved(POINTS[:, ::-1]),
    "units and tabs": named("x_mm", "y_mm", "z_mm", sep="\t"),
    "a row of units": "z,y,x\nm,m,m\n" + rows("{3},{2},{1}"),
    "names on two lines": '"Z\n(m)","Y\n(m)","X\n(m)"\n' + rows("{3},{2},{1}"),
    "semicolons and quotes": named("X", "Y", "Z", sep=";", quoting=1),
    "bars": named("X", "Y", "Z", sep="|"),
    "other names": named("a", "b", "c"),
    "other columns": FRAME.assign(kind="flat roof", intensity=3).iloc[:, ::-1].to_csv(index=False),
    "separators in quotes": "note,x,y,z\n" + rows('"a, b; 1,2 # ""c""",{1},{2},{3}'),
    "a note on two lines": "note,x,y,z\n" + rows('"roof,\n2 m high",{1},{2},{3}'),
    "an empty cell before the points": "code\tx\ty\tz\n" + rows("{0}\t{1}\t{2}\t{3}", ["", 7] * 6),
    "number signs": "Point #,Name,X,Y,Z\n" + rows("{0},Tree #{0},{1},{2},{3}"),
    "a number sign in a name": "name,x,y,z\n" + rows("Tree # {0},{1},{2},{3}"),
    "a date above the names": "2024-05-03\nx,y,z\n" + CSV,
    "a last text of two words": "Point X Y Z Text\n" + rows("{0} {1} {2} {3} iron pin"),
    "a last text on few lines": "x,y,z,text\n" + rows("{1},{2},{3}{0}", ["", "", ",oak"] * 4),
    "a number sign alone": "#,z,y,x\n" + rows("{0},{3},{2},{1}"),
    "a title": "Survey, first day\n\n" + FRAME.to_csv(index=False),
    "a title alone": "Survey of 3 May 2024\n" + CSV,
    "titles with numbers": "Site 7,,,\nOrigin,1,2,3\n,,,\nid,x,y,z\n" + rows("{0},{1},{2},{3}"),
    "an empty first column": rows(",{1},{2},{3}"),
    "the same, with tabs and names": "Survey\n\t\tz\ty\tx\n" + rows("\t\t{3}\t{2}\t{1}"),
    "empty rows": rows("{1};{2};{3};;\n;;;;\n"),
    "Excel's separator": "sep=;\n" + named(*"xyz", sep=";"),
    "decimal commas and semicolons": named(*"xyz", sep=";", decimal=","),
    "decimal commas and tabs": FRAME.to_csv(sep="\t", decimal=",", header=False, index=False),
    "decimal commas in quotes": named(*"xyz", decimal=","),
    "aligned": "  Point ID   X   Y   Z\n  --------  --  --  --\n" + rows("{:9} {:9} {:9} {:9}"),
    "spaces after commas": rows("{1:9}, {2:9},\t{3:9}"),
    "tabs and spaces": rows("{1} {2}\t{3}"),
    "pandas": FRAME.to_csv(),
    "pandas, no names": pd.DataFrame(POINTS).to_csv(),
    "pandas, no names or index": pd.DataFrame(POINTS).to_csv(index=False),
    "pandas, no header": FRAME.to_csv(header=False),
    "pandas, twice": pd.read_csv(io.StringIO(pd.DataFrame(POINTS).to_csv())).to_csv(),
    "write.csv": '"","V1","V2","V3"\n' + rows('"{0}",{1},{2},{3}'),
    "write.csv, twice": '"","X","x","y","z"\n' + rows('"{0}",{0},{1},{2},{3}'),
    "write.table": '"z" "y" "x" "kind"\n' + rows('"{0}" {3} {2} {1} "flat roof"'),
    "write.table, no names": '"V1" "V2" "V3"\n' + rows('"{0}" {1} {2} {3}'),
    "CloudCompare": "//X Y Z R\n12\n" + rows("{1} {2} {3} 255"),
    "northing first": "Pt,NORTHING (m),Easting (m),Elev.,Code\n" + rows("{0},{2},{1},{3},7"),
    "initials": "h;n;e;Nr\n" + rows("{3};{2};{1};{0}"),
    "depth": "Depth,X,Y\n" + rows("{3},{1},{2}"),
    "z beside a height": "Height,X,Y,Z\n" + rows("9,{1},{2},{3}"),
    "point numbers with gaps": rows("{0},{1},{2},{3}", range(1000, 2000, 10)),
    "shuffled point numbers": rows("{0} {1} {2} {3}", np.random.default_rng(0).permutation(12)),
    "point names": rows("CP{0},{1},{2},{3}"),
    "point numbers and names": rows("{0},{1},{2},{3}", [*range(10), "9A", "BM1"]),
    "point names and numbers": rows("CP{0},{0},{1},{2},{3}"),
    "descriptions": rows("{0},{1},{2},{3},iron pin 12"),
    "descriptions of any length": rows("{1} {2} {3} {0}", ["IP", "old oak 4", ""] * 4),
}
SMALL_FORMS = {
    "an index and tabs": "\tx\ty\tz\n" + four("{0}\t{1}\t{2}\t{3}"),
    "names with spaces": "Point ID\tX\tY\tZ\n" + four("{0}\t{1}\t{2}\t{3}", [7, 9, 12, 13]),
    "trailing commas": "x,y,z,note\n" + four("{1},{2},{3},"),
    "decimal commas": "Easting;Northing;Elevation\n" + four("{1};{2};{3}").replace(".", ","),
    "elevation": "X,Y,Elevation\n" + four("{1},{2},{3}"),
    "descriptions": four("{0},{1},{2},{3},TREE", [31, 7, 90, 12]),
    "write.table": "x y z\n" + four("{0} {1} {2} {3}", range(1, 5)),
}


@pytest.fixture(params=["a.xyz", "a.csv", "cloud"])
def read(request, tmp_path):
    def points_of(text):
        (path := tmp_path / request.param).write_bytes(
            text.encode() if isinstance(text, str) else text
        )
        return (
            read_points(path) if request.param == "cloud" else load_shape(path, scans=True)
        ).points

    return points_of


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_points(read, name):
    assert_array_equal(read(FORMS[name]), POINTS)


@pytest.mark.parametrize("name", SMALL_FORMS)
def test_four_points_are_enough_to_tell_the_form(read, name):
    assert read(SMALL_FORMS[name]).tolist() == FOUR


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_and_line_end_gives_the_same_points(read, encoding, end):
    for title in ("Müller\n", "Müller,\n"):  # Only an even number of bytes can pass for UTF-16.
        text = title + "Höhe (µm)\tY (µm)\tX (µm)\n" + four("{3}\t{2}\t{1}")
        assert read(text.replace("\n", end).encode(encoding)).tolist() == FOUR


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("1.234,5;2;3,125\n", [1234.5, 2, 3.125]),
        ("1.234;2;3,5\n", [1234, 2, 3.5]),
        ("1\xa0234,5\t2\t3\n", [1234.5, 2, 3]),
        ("1'234.5;2;3\n", [1234.5, 2, 3]),
        ('"1,234,567.5","2,345",3\n', [1234567.5, 2345, 3]),
        ("1,234;2,345;3\n", [1.234, 2.345, 3]),
        ("1.234;2.345;3\n", [1.234, 2.345, 3]),
    ],
)
def test_the_whole_table_decides_what_a_mark_in_a_number_means(read, text, point):
    assert read(text).tolist() == [point]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1,,3", "line 2: field 2 is empty"),
        (",2,3", "line 2: field 1 is empty"),
        ("1,2,", "line 2: field 3 is empty"),
        ("1,2", "line 2: point 2.* 2 numbers and not 3"),
        ("1,5,2,3", "line 2: point 2.* 4 numbers and not 3"),
        ("1,n/a,3", "line 2: 'n/a' is not a number"),
        ("nan,nan,nan", "line 2: 'nan' .*drop the rows"),
        ('1,2,3,"open', "line 2: a quote is not closed"),
    ],
)
@pytest.mark.parametrize("separator", ",;\t")
def test_a_fault_is_reported_at_its_line(read, line, cause, separator):
    with pytest.raises(ValueError, match=cause):
        read(("1,2,3\n" + line + "\n" + "4,5,6\n" * 100).replace(",", separator))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,,3\n4,,6\n", "line 1: field 2 is empty"),
        ("1.5\t2.5\t3.5\t7\t\n4.5\t\t6.5\t8\t9\n", "line 2: field 2 is empty"),
        ("id,x,y,z\nA,,,3\nB,1,2,3\n", "line 2: field 2 is empty"),
        ("1.5 2 3 9 oak\n4.5 6 9 ash\n7.5 8 9 9 elm\n", "line 2: point 2"),
        (
            four("{0},{1},{2},{3}", [1001, 1002, 1004, 1005]),
            "line 1: field 1 may be a coordinate.*id,x,y,z",
        ),
        (rows("{0},{0},7,7"), "field 1 may be a coordinate"),
        (
            rows("{0},{1},{2},{3}", [5, 90, 33, 2, 71, 18, 60, 44, 9, 27, 83, 51]),
            "may be a coordinate",
        ),
        ("0,1,2\n3,4,5\n6,7,9\n", "line 1, '0,1,2', may be a point or pandas' header"),
        ("0,1,2\n" + CSV + "1,2,3\n", "line 1, '0,1,2', may be a point or pandas' header"),
        (rows("{0},{1},{2},{3}") * 2, "field 1 may be a coordinate"),
        (rows("{0},{1},{2},oak"), "field 1 may be a coordinate"),
        ("P X Y Z Code Text\n" + rows("{0} {1} {2} {3} 7 iron pin"), "7 fields.*6 names"),
        ("x,y,hum\n" + CSV, r"\['hum'\] may be coordinates.*columns="),
        ("x,y,height,depth\n" + rows("{1},{2},{3},1"), "'height', 'depth'. may be coordinates"),
        ("x,y,width,height\n" + rows("{1},{2},{3},1"), "'width', 'height'. may be coordinates"),
        ("x,y,z\n" + rows("{1},{2},{3},1"), "line 2 has 4 fields.*3 names"),
        ("Mark no X Y Z\n" + rows("{0} {1} {2} {3}"), "line 2 has 4 fields.*5 names"),
        ("1,234\t2,345\t3\n", "line 1: '1,234' has a decimal comma, or may have"),
        ("1,234;2.345;3\n", "line 1: '1,234' has a decimal comma, or may have"),
        ("1,5;2;3\n4.5;5;6\n", "line 2: '4.5' is not a number with a decimal comma"),
        ("x,y,z\n" + CSV + "x,y,z\n" + CSV, "line 14: 'x' is not a number"),
        ("id,x,y,z\n" + rows("{0},{1},{2},{3}") + "Total,1,2,3\n", "line 14: 'Total' sums up"),
    ],
    ids=lambda value: value[:25],
)
def test_what_is_damaged_or_has_two_readings_is_refused(read, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "table",
    [
        np.column_stack([POINTS, np.arange(12)]),
        np.column_stack([POINTS, POINTS[::-1], np.full((12, 3), 255)]),
        np.column_stack([np.argwhere(np.ones((300, 2, 2))), np.arange(1200) / 8]),
        np.column_stack([np.arange(12) // 3, POINTS]),
        np.random.default_rng(0).integers(-9999, 9999, (50, 4)),
        np.array([[0, 1, 2], [3, 4, 5], [0.5, 1, 1]]),
    ],
    ids=["intensity", "normals and colours", "voxels", "layers", "whole numbers", "0,1,2"],
)
def test_a_first_column_that_is_a_coordinate_stays_one(tmp_path, table):
    for text in (saved(table, delimiter=","), f"{len(table)}\n{saved(table)}"):
        (path := tmp_path / "a.pts").write_text(text)
        assert_array_equal(load_shape(path, scans=True).points, table[:, :3])
        assert_array_equal(read_points(path).points, table)


@pytest.mark.parametrize(
    ("text", "columns", "expected"),
    [
        (rows("{0},{1},{2}"), [1, 2], POINTS[:, :2]),
        (rows("{0},{1},{2},{3},7"), range(1, 4), POINTS),
        ("x,y,z,w\n" + rows("{1},{2},{3},{1}"), list("wyz"), POINTS),
        (four("{0},{1},{2},{3}"), (1, 2, 3), FOUR),
    ],
    ids=["an index or an axis", "a code or an axis", "w", "few point numbers"],
)
def test_columns_settle_what_a_cloud_leaves_open(tmp_path, text, columns, expected):
    (path := tmp_path / "a.csv").write_text(text)
    with pytest.raises(ValueError, match="columns="):
        read_points(path)
    assert_array_equal(read_points(path, columns=columns).points, expected)


@pytest.mark.parametrize("columns", [[], ["q"], [3], [-1], [True], "xy"])
def test_columns_that_the_table_lacks_are_refused(tmp_path, columns):
    (path := tmp_path / "a.csv").write_text(named(*"xyz"))
    with pytest.raises(ValueError, match="columns"):
        read_points(path, columns=columns)


def test_a_flat_cloud_leaves_out_what_is_no_coordinate(tmp_path):
    (path := tmp_path / "a.csv").write_text("x,y,density,kind\n1,2,3,a\n4,5,6,b\n")
    assert read_points(path).points.tolist() == [[1, 2], [4, 5]]


def test_under_a_header_of_rivets_every_column_is_a_coordinate(tmp_path):
    (path := tmp_path / "a.txt").write_text("--datatype points\n" + saved(NUMBERED))
    assert_array_equal(read_points(path).points, NUMBERED)


def test_values_are_read_with_the_tables_decimal_mark(load):
    shape = load("a.csv", "x;y;z;mass\n0,5;1;2;1.500\n", scans=True, values="mass")
    assert shape.values.tolist() == [[1500]]


def test_notes_and_labels_beside_scans_are_passed_over(tmp_path):
    files = {
        "a.csv": FORMS["units"],
        "b.pts": FORMS["a count"],
        "c.txt": FORMS["point names"],
        "README.txt": "Scans of 12 parts.\n1 2 3 are spares.\nAll in metres.\n",
        "axes.txt": 'The x and y axes are level, "more or less.\nSizes:\n10 20 30\n',
        "labels.csv": "file,class,mass,year\na,1,2,3\nb,2,3,4\n",
        "bare labels.csv": "a.csv,1,2,3\nb.pts,2,3,4\n",
        "empty.txt": "",
        "remarks.txt": "# None yet.\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    found = load_shapes(tmp_path, scans=True)
    assert_array_equal([shape.points for shape in found.data], [POINTS] * 3)


@pytest.mark.parametrize("name", ["", "Unnamed: 0", "id", "Point ID", "pt_no", "Point #", "index"])
def test_these_names_label_rows(name):
    assert labels_rows(name)


@pytest.mark.parametrize("name", ["x", "n", "p", "NO", "number", "point", "width", "acid", "0"])
def test_these_names_may_be_data(name):
    assert not labels_rows(name)


@pytest.mark.parametrize(("name", "library"), [("a.pcd", "open3d"), ("a.las", "laspy")])
def test_a_scan_format_without_a_reader_names_a_library(tmp_path, name, library):
    (tmp_path / name).write_text("anything")
    with pytest.raises(ValueError, match=library):
        load_shape(tmp_path / name, scans=True)
    with pytest.raises(ValueError, match=library):
        load_shapes(tmp_path, scans=True)


@pytest.mark.parametrize("first", ["n/a,2,3", "1,2,(3)"])
def test_a_fault_in_the_first_line_does_not_hide_a_table(read, first):
    with pytest.raises(ValueError, match="line 1: .* is not a number"):
        read(first + "\n4,5,6" * 3)


def test_a_mutated_table_gives_finite_points_or_a_value_error(read):
    rng, n_read = np.random.default_rng(0), 0
    for text in [*FORMS.values(), *SMALL_FORMS.values()] * 5:
        with contextlib.suppress(ValueError):
            assert np.isfinite(read(mutated(rng, text.encode()))).all()
            n_read += 1
    assert n_read
