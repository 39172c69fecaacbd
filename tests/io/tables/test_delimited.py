import io

import numpy as np
import pytest

from discunion.errors import InputError, InputWarning
from discunion.io.disc_files import read_discs
from discunion.patterns.discs import Discs

EXPECTED = Discs([(0.5, 1200.25), (-3, 4)], [1.5, 2])
CLEAN = "x,y,radius\n0.5,1200.25,1.5\n-3,4,2\n"
BODY = CLEAN.partition("\n")[2]


def read(text, **settings):
    return read_discs(io.BytesIO(text.encode()), **settings)


FORMS = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces after commas": CLEAN.replace(",", ", "),
    "aligned, with units": "  x (m)  y (m)  r (m)\n  0.5  1200.25  1.5\n   -3 \t 4  2\n",
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'x,y,r\n"0,5","1200,25","1,5"\n-3,4,2\n',
    "thousands commas": CLEAN.replace("1200.25", '"1,200.25"'),
    "thousands points": "x;y;r\n0,5;1.200,25;1,5\n-3;4;2\n",
    "thousands spaces": "x;y;r\n0,5;1\u202f200,25;1,5\n-3;4;2\n",
    "typography": CLEAN.replace("-3", "−３"),
    "fortran": CLEAN.replace("1200.25", "1.20025D+03"),
    "diameter first": "D,Y,X\n3,1200.25,0.5\n4,4,-3\n",
    "write.csv": '"","x","y","r"\n"1",0.5,1200.25,1.5\n"2",-3,4,2\n',
    "write.table": '"x" "y" "r"\n"1" 0.5 1200.25 1.5\n"2" -3 4 2\n',
    "pandas index": ",x,y,r\n0,0.5,1200.25,1.5\n1,-3,4,2\n",
    "titles": "Plot 7, x and y in 2024\nWindow,0,200\n\n" + CLEAN,
    "declared delimiter": "sep=:\n" + CLEAN.replace(",", ":"),
    "comments": '# a,"b\nx,y,r\n0.5,1200.25,1.5 # big\n#7,8,9\n-3,4,2\n# end',
    "long preamble": "# remark\n" * 500 + "# r x y\n1.5 0.5 1200.25\n2 -3 4\n",
    "captioned header": "# columns: d x y\n3 0.5 1200.25\n4 -3 4\n",
    "blank rows": "\nx,y,r,\n\n0.5,1200.25,1.5,\n  \n,,,\n-3,4,2,\n,,,\n",
    "row of units": "x,y,r\n(m),(m),(m)\n" + BODY,
    "underlined": "x y r\n--- --- ---\n" + BODY.replace(",", " "),
    "no header": BODY,
    "no header, title": "Plot 7\n" + BODY,
    "no header, decimal commas": "0,5 1200,25 1,5\n-3 4 2\n",
    "no header, semicolons": "0,5;1200,25;1,5\n-3;4;2\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_file(form):
    discs = read(FORMS[form])
    assert discs == EXPECTED
    assert not discs.attributes


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("a,b,c\n" + BODY, {"x_column": "A", "y_column": "b", "radius_column": "c"}),
        ("a,b,c\n" + BODY, {"x_column": 1, "y_column": 2, "radius_column": 3}),
        ("3,0.5,1200.25\n4,-3,4\n", {"diameter_column": 1}),
        ("oak,0.5,1200.25,1.5\nash,-3,4,2\n", {}),
        ("#,x,y,r\n1,0.5,1200.25,1.5\n2,-3,4,2\n", {}),
        ("x,y,r,remark\n" + BODY, {}),
        ("state,x,y,r\nND,0.5,1200.25,1.5\nSD,-3,4,2\n", {}),
        ("2\n" + BODY, {"skip_lines": 1}),
        (CLEAN.replace(",", ":"), {"delimiter": ":"}),
        (CLEAN + "% 1,2,3", {"comment": "%"}),
        ("id,x,y,r\n#1,0.5,1200.25,1.5\n#2,-3,4,2\n", {"comment": ""}),
        ("id,x,y,r\n#0,7,8,9\n1,0.5,1200.25,1.5\n2,-3,4,2\n", {"comment": "#"}),
    ],
)
def test_settings_and_further_columns(text, settings):
    assert read(text, **settings) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ("hello\nworld", "neither a header"),
        ("t\n\nx,y,r\n1,2,3\n\n4,,6\n", "line 6, column 'y': the number is missing"),
        ("x,y,r\n1,2,3\n4,5\n", "line 3, column 'r': the number is missing"),
        ("x\ty\tr\n\t2\t3\n", "line 2, column 'x': the number is missing"),
        ("x,y,r\nNA,NA,NA\n1,2,3\n", "line 2, column 'x': 'NA' is not a number"),
        ("id,x,y,r\noak,-,-,-\nash,1,2,3\n", "line 2, column 'x': '-' is not a number"),
        ("x,y,r\n1,2,3\n#N/A,2,3\n", "line 3, column 'x': '#N/A' is not"),
        ("x,y,r\n1,2,3\n1_0,2,3\n", "line 3, column 'x': '1_0' is not"),
        ("x,y,r\n10²,2,3\n", "line 2, column 'x': '10²' is not"),
        ('x,y,r,t\n1,2,3,"a\nb"\n1,2,-3,c\n', "line 4, column 'r': the radius is negative"),
        ("x,y,r\n1,2,3\n1,nan,3\n", "line 3, column 'y': the y is NaN"),
        ("x,y,r\n1e31,2,3\n", "line 2, column 'x'.*supported range"),
        ("NA,2,3\n4,5,6\n7,8,9\n", "line 1, column 1: 'NA' is not"),
        ("NA,NA,NA\n4,5,6\n", "line 1, column 1: 'NA' is not"),
        ("x,y,r\n1,2,3,5\n2,4,6,5\n", "line 2 has 4 cells"),
        ("r,x,y\n1,2,3,oak\n", "line 2 has 4 cells"),
        ("x y r h\n1 2 3 4\n1 3 4\n", "line 3 has 3 cells"),
        ('x,y,r,t\n1,2,3,a\n1,2,3,"b\n4,5,6,c\n', "line 3 opens a quote"),
        ("x;y;r\n1,5;2;3\n1.5;2;3\n", "line 3, column 'x'.*decimal mark"),
        ("x\ty\tr\n1,234\t2\t3\n", "line 2, column 'x': '1,234' may have.*decimal="),
        ("x;y;r\n1.234;2;3\n", "'1.234' may have.*decimal="),
        ("1,2,3,4\n5,6,7,8\n", "no header, and 4 columns.*x_column"),
        ("1,2\n3,4\n", "radius="),
        ("a,b,c\n1,2,3\n", "no column for x"),
        ("lat,lon,r\n1,2,3\n", "longitude and latitude.*state the unit"),
        ("id,x,y,r\n#1,1,2,3\n2,4,5,6\n", "line 2 may be a comment.*comment="),
        ("#1,1,2,3\nb,4,5,6\n", "line 1 may be a comment"),
    ],
)
def test_faults_name_their_place(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message", "radii"),
    [
        ("x,y,r\n1,2,3\n4,5,0\n", "radius 0 for 1 of 2 discs, first at line 3", [3, 0]),
        ("id,x,y,r\na,1,2,3\nb,1,2,4\n\nTotal,2,4,7\nMean,1,2,3.5", "from line 5 on", [3, 4]),
        (" ,Label,X,Y,R\n1,a,1,2,3\n2,Mean,1,2,3\n3,SD,0,0,0", "from line 3 on", [3]),
        ("x,y,d\nm,m,cm\n1,2,50\n", "converted", [0.25]),
        ("x;y;r\n1;2;1,250\n", "decimal comma", [1.25]),
        ("7,8,9\nx,y,r\n1,2,3\n", "line 1 looks like data", [3]),
        ("# x y diameter\n1,2,3\n", "line 1 was not taken as a header", [3]),
        ("0,1,2\n0.5,1,3\n", "line 1 was not taken as a header", [2, 3]),
        ('x,y,r,t\n1,2,3,"\n4,5,6,"\n', "line 2 opens a quote", [3]),
    ],
)
def test_judgements_get_a_note(text, message, radii):
    with pytest.warns(InputWarning, match=message):
        assert read(text).radii.tolist() == radii


@pytest.mark.parametrize(("decimal", "x"), [(".", 1234), (",", 1.234)])
def test_decimal_settles_a_doubtful_comma(decimal, x):
    assert read("x\ty\tr\n1,234\t2\t3\n", decimal=decimal).centers[0, 0] == x


def test_header_only_is_the_empty_pattern():
    discs = read("x,y,radius,species\n")
    assert len(discs) == 0
    assert list(discs.attributes) == ["species"]


def test_bare_points():
    assert read("1 2\n3 4\n", radius=5) == Discs([(1, 2), (3, 4)], 5)
    with pytest.warns(InputWarning, match="'radius' is not used"):
        assert read(CLEAN, radius=5).radii.tolist() == [5, 5]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["007", "12"], ["007", "12"]),
        (["1.1", "1.10"], ["1.1", "1.10"]),
        (["1E5", "2"], ["1E5", "2"]),
        (["12345678901234567890", "1"], ["12345678901234567890", "1"]),
        (['"a, ""b"""', " c "], ['a, "b"', "c"]),
        ([f'"{"a" * 200_000}\nb"', ""], ["a" * 200_000 + "\nb", ""]),
        (["7", "-12"], [7, -12]),
        (["1.5", "NA"], [1.5, np.nan]),
    ],
    ids=range(8),
)
def test_labels_stay_text_and_quantities_become_numbers(cells, expected):
    column = read("x,y,r,a\n" + "".join(f"1,2,3,{cell}\n" for cell in cells)).attributes["a"]
    assert repr(column.tolist()) == repr(expected)
    assert column.dtype.kind != "U"


def test_repeated_and_missing_headers_lose_no_column():
    attributes = read("x;y;r;a;a;\n1,5;2;3;2,5;b;c\n").attributes
    assert {name: c[0] for name, c in attributes.items()} == {"a": 2.5, "a_2": "b", "column 6": "c"}
