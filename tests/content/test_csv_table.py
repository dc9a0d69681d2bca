"""Tables of inputs, as spreadsheets save them."""

import pytest

from server.content.csv_table import read_csv_table
from server.content.faults import FileFaults
from server.content.text_files import LARGEST_FILE


@pytest.fixture
def read(tmp_path):
    def read(content, name="in.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_csv_table(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "tide,café\n1.5,2\n-3,0.25\n",
        "tide,café\n1.5,2\n-3,.25",
        "tide,café\n１．５,２\n－３,0.25",
        "\ufefftide,café\r\n1.5,2\r\n-3,0.25\r\n",
        "tide\tcafé\r\n1.5\t2\r\n-3\t0.25\r\n".encode("utf-16"),
        "tide;café\r\n1,5;2\r\n-3;0,25\r\n".encode("cp1252"),
        "tide;café\n1.5;2\n-3;0.25\n",
        'tide,café\n"1,5",2\n-3,"0,25"\n',
        "sep=;\ntide;café\n1,5;2\n-3;0,25\n",
        '"sep=|"\ntide|café\n1.5|2\n-3|0.25\n',
        "\n,,,\ntide,café,,\n1.5,2,,\n,,,\n\n  \n-3,0.25,,\n,,,\n",
        ' TIDE , "Café" \t\n +1.50 , "2" \n\u22123,2.5E-1\n',
        ",tide,café\n0,1.5,2\n1,-3,0.25\n",
    ],
)
def test_one_table_in_many_forms(read, content):
    table = read(content)
    assert [name.lower() for name in table.columns] == ["tide", "café"]
    assert [(row.get("Tide"), row.get("CAFÉ")) for row in table.rows] == [(1.5, 2), (-3, 0.25)]


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("a\n1,5\n2\n-0,25\n3,\n", [1.5, 2, -0.25, 3]),
        ("a\n1,500\n2,25\n", [1.5, 2.25]),
        ('a\n"1,500"\n2.25\n', [1500, 2.25]),
        ("a\n1.500\n", [1.5]),
        ("a;b\n1,500;1\n", [1.5]),
        ("a;b\n1.500;1\n", [1.5]),
        ("a;b\n1.500;0,5\n1.234,5\n1\u00a0234,5\n", [1500, 1234.5, 1234.5]),
        ('a\n"1,234.5"\n"1,234,567"\n', [1234.5, 1234567]),
        ("a\nTRUE\nfalse\n", [1, 0]),
        ("a\nhigh\nNaN\ninf\n1e999\n1_0\n#N/A\n", ["high", "NaN", "inf", "1e999", "1_0", "#N/A"]),
        ('b,a\n1,\n2\n3,"x, ""y"""\n', ["", "", 'x, "y"']),
        ("b\n1\n", [None]),
        ("size, in feet;a\n1;2\n", [2]),
        ("a\n", []),
    ],
)
def test_cells(read, content, values):
    assert [row.get("a") for row in read(content).rows] == values


def test_a_wide_header_over_many_short_rows(read):
    rows = read(",".join(f"c{n}" for n in range(20_000)) + "\n1" * 20_000).rows
    assert (rows[-1].get("c0"), rows[-1].get("c19999")) == (1, "")


def test_rows_know_their_lines(read):
    assert [row.line for row in read('sep=,\na,b\n\n1,"x\ny"\n,\n2,z\n').rows] == [4, 7]


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("\na,b,A\n", 2, "two columns are named 'A'"),
        ("a,b\n1,2\n1,5,2\n", 3, "this row has 3 cells, but the header on line 1 names only 2"),
        ("a\n1\nx,y\n", 3, "this row has 2 cells"),
        ("1,2\n3,4\n", 1, "should name the columns"),
        (",,\n\n", 1, "this file is empty"),
        ('a,b\n1,2\n3,"4\n5,6\n', 3, "never closed"),
        ('a\n"' + "1\n" * 100_000, 2, "too long"),
        ('a,b\n1,2\n"1,500",2\n', 3, "'1,500' could be 1500 or 1.500"),
        ("a\n" + "1\n" * LARGEST_FILE, 1, "over the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faults(read, content, line, words):
    with pytest.raises(FileFaults) as caught:
        read(content)
    [fault] = caught.value.faults
    assert fault.line == line and words in fault.message


def test_a_workbook_is_refused_by_name(read):
    with pytest.raises(FileFaults, match="Save the sheet as CSV"):
        read(b"PK\3\4\0\0", "in.XLSX")
