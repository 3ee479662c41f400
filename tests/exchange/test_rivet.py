import pytest

from mpersist_sklearn._exchange.formats.rivet_header import Header, read_header
from mpersist_sklearn._meshfiles.formats.text import Text
from mpersist_sklearn.io import read_filtration, read_invariant

BIFILTRATION = "--datatype bifiltration\n"
FIREP = "--datatype firep\n"
EDGE = "0 ; 0 0\n1 ; 0 0\n0 1 ; 1 2\n"
#: The Betti numbers of its H0.
MERGE = [[[0, 0], [0, 0]], [[1, 2]], []]


def betti(path):
    return [x.tolist() for x in read_invariant(path).betti_numbers(0)]


@pytest.mark.parametrize(
    "flag",
    [
        *("--betti", "-b", "--binary", "--bounds", "--koszul", "-k", "--minpres"),
        *("--xbins 0", "-x 2", "--ybins 2", "-y 0", "--xbins 5 --ybins 0"),
        *("--format R0", "-f msgpack", "--verbosity 3", "-V 0", "--numthreads 2"),
        *("--maxdist 0.5", "--maxdist inf", "--bifil degree", "--function user"),
        *("--xlabel a, b; --yreverse", "--ylabel"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_flag_that_is_not_about_these_data_changes_nothing(file, flag):
    assert betti(file(f"{flag}\n{BIFILTRATION}{EDGE}")) == MERGE
    assert betti(file(f"{FIREP}{flag}\n1 2 0\n1 2 ; 0 1\n0 0 ;\n0 0 ;\n")) == MERGE


@pytest.mark.parametrize(("flag", "q"), [("--homology 2", 2), ("-H 1", 1), ("-H 0", 0)])
def test_the_homology_flag_holds_unless_the_caller_names_dimensions(file, flag, q):
    path = file(f"{BIFILTRATION}{flag}\n{EDGE}")
    assert read_invariant(path).homology_dimensions == (q,)
    assert read_invariant(path, homology_dimensions=3).homology_dimensions == (3,)
    assert read_invariant(file(BIFILTRATION + EDGE)).homology_dimensions == (0, 1)


@pytest.mark.parametrize(
    "text",
    [
        BIFILTRATION + "0 ; 0,0\n1 ; 0,0\n0,1 ; 1,2\n",
        BIFILTRATION + "0 ; 0 0\n1 ; 0 0\n0 1 ; 1, 2\n",
        BIFILTRATION + "0 ; 0,0\n1 ; 0,0\n0 1 ; 3,4 1,2\n",
        "--datatype,bifiltration,,,\n0,;,0,0,\n1,;,0,0,\n,,,,\n0,1,;,1,2\n",
        FIREP + "1,2,0\n1,2 ; 0,1\n0,0 ;\n0,0 ;\n",
        FIREP + "1 2 0\n1 2 ; 0,1\n0 0 ;\n0 0 ;\n",
    ],
)
def test_commas_separate_numbers(file, text):
    assert betti(file(text)) == MERGE


@pytest.mark.parametrize(
    "text",
    [
        BIFILTRATION + "0 ; 0,5 1,5\n",
        BIFILTRATION + "0 ; 1,000.5 2,000.5\n",
        "bifiltration\nx\ny\n0 0,5 1,5\n",
        FIREP + "0 1 0\n0,5 1,5 ;\n",
    ],
)
def test_commas_that_may_be_inside_numbers_are_refused(file, text):
    with pytest.raises(ValueError, match=r"line \d: .* decimal comma"):
        read_invariant(file(text))


@pytest.mark.parametrize(
    ("label", "sign"),
    [
        *((label, -1) for label in ("[-] a", "[-]a", "[ - ] a", "[\t-]", "[- ] a")),
        *((label, 1) for label in ("[+] a", "[ ] a", "a [-]", "[-1, 1] a", "[m] a; b", "1")),
    ],
)
def test_only_a_leading_minus_in_brackets_reverses_an_axis(file, label, sign):
    assert betti(file(f"firep\n{label}\nscale\n0 1 0\n3 1 ;\n"))[0] == [[3 * sign, 1]]
    path = file(f"bifiltration\nscale\n{label}\n0 ; 3 1\n")
    assert read_filtration(path).grades.tolist() == [[3, sign]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{BIFILTRATION}--reverse\n{EDGE}", "line 2: '--reverse' is not supported"),
        (f"{BIFILTRATION}--homology\n{EDGE}", "--homology takes a dimension"),
        (f"{BIFILTRATION}-H -1\n{EDGE}", "-H takes a dimension"),
        (f"{BIFILTRATION}--maxdist 0.0\n{EDGE}", "takes a positive number"),
        (f"{BIFILTRATION}--maxdist 0,5\n{EDGE}", "takes a positive number"),
        (f"{BIFILTRATION}--maxdist 1,5\n{EDGE}", "is not supported"),
        (f"{BIFILTRATION}0 ; 0,0\n1 ; 0,x\n", "line 3: 'x' is not a number"),
        (f"--datatype bifiltrations\n{EDGE}", "--datatype takes"),
        (f"```text\n{BIFILTRATION}{EDGE}```\n", "no type is named before '```text'"),
        (EDGE, "must start with .* --datatype bifiltration"),
        ("bifiltration\n0 ; 0 0\n1 ; 0 0\n2 ; 0 0\n", "label in place of '0 ; 0 0'"),
        (f"bifiltration\n--xreverse\ny\n{EDGE}", "label in place of '--xreverse'"),
        (f"bifiltration\n[- x\ny\n{EDGE}", r"must start with \[-\]"),
        (f"bifiltration\n[\u2212] x\ny\n{EDGE}", r"must start with \[-\]"),
        ("firep\nx\n", "label in place of the end"),
        (f"{FIREP}0 1 0\n0 0\n", "is not 2 numbers and a ';'"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(file, text, message):
    with pytest.raises(ValueError, match=message):
        read_invariant(file(text))


@pytest.mark.filterwarnings("error")
def test_an_empty_bifiltration_has_no_homology(file):
    path = file(BIFILTRATION)
    assert betti(path) == [[], [], []]
    with pytest.raises(ValueError, match="empty"):
        read_filtration(path)


@pytest.mark.parametrize(
    ("header", "expected", "before"),
    [
        ("", Header(), []),
        (
            "--datatype metric_fn\n--maxdist 2.5\n--bifil function\n--function gaussian[1]\n",
            Header("metric_fn", maxdist=2.5, bifil="function", function="gaussian[1]"),
            [],
        ),
        ("points\n2\n3.5\n[-] f\n", Header("points_fn", True, maxdist=3.5, older=True, size=2), []),
        ("points\n2\n3\nno function\n", Header("points", maxdist=3, older=True, size=2), []),
        ("metric\nf\n4 5 6\nd\n2\n", Header("metric_fn", maxdist=2, older=True), [["4", "5", "6"]]),
        ("metric\nno function\n3\nd\n2\n", Header("metric", maxdist=2, older=True, size=3), []),
    ],
)
def test_both_styles_of_header_give_one_record_and_leave_the_data(header, expected, before):
    text = Text(f"{header}-1 2\n".encode())
    found, lines = read_header(text, text.lines())
    assert (found, list(lines)) == (expected, [*before, ["-1", "2"]])
