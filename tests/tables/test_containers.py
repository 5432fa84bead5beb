"""Tables that come in a zip, or as a page saved under the name .xls."""

import quopri
import zipfile
from datetime import datetime

import pytest

import tousched as ts

CSV = "id,duration,kW\nA,90,120\nMüller,45,80\n"
JOBS = (ts.Job("A", 90, 120), ts.Job("Müller", 45, 80))
PAGE = """<html><head><meta charset="windows-1252"><style>td {color: red}</style></head>
<h1>Open orders</h1><table><tr><td colspan=3>Order</td></tr></table>
<table><tr><th>id<th>duration<th>kW
<tr><td><b>A</b></td><td>90&nbsp;</td><td>120</td></tr>
<tr><td>Müller</td><td>45</td><td>80</td></tr></table>"""


@pytest.fixture
def zipped(tmp_path):
    def save(files):
        with zipfile.ZipFile(tmp_path / "orders.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return tmp_path / "orders.zip"

    return save


def test_a_zip_of_one_table(zipped, workbook):
    assert ts.read_jobs(zipped({"out/": "", "out/a.csv": CSV, "__MACOSX/._a.csv": "x"})) == JOBS
    book = workbook(Orders=[line.split(",") for line in CSV.split()])
    assert ts.read_jobs(zipped({"a.xlsx": book.read_bytes()})) == JOBS


def test_a_zip_of_several_files_lists_them(zipped):
    with pytest.raises(ts.InputError, match=r"one file, but has 2 \('a.csv', 'b.csv'\)"):
        ts.read_jobs(zipped({"a.csv": CSV, "b.csv": CSV}))


def test_a_zip_in_a_zip_is_refused(zipped):
    inner = zipped({"a.csv": CSV}).read_bytes()
    with pytest.raises(ts.InputError, match="archive inside an archive"):
        ts.read_jobs(zipped({"a.zip": inner}))


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_UNPACKED_BYTES"])
def test_a_zip_keeps_to_the_size_limits(zipped, monkeypatch, limit):
    monkeypatch.setattr(f"tousched._tables.archive.{limit}", 10**6)
    with pytest.raises(ts.InputError, match="limit of 1 MB"):
        ts.read_jobs(zipped({"a.csv": CSV + " " * 10**6}))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_page_saved_as_xls(saved, encoding):
    assert ts.read_jobs(saved(PAGE, "orders.xls", encoding)) == JOBS


def test_a_web_archive(saved):
    text = (
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="x"\n\n--x\n'
        "Content-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
        f"{quopri.encodestring(PAGE.encode()).decode()}\n--x--\n"
    )
    assert ts.read_jobs(saved(text, "export.mhtml")) == JOBS


def test_spans_keep_the_columns_in_place(saved):
    page = """<table><tr><td rowspan=2>id<td colspan=2>Remarks<td rowspan=2>due<td>duration<td>kW
    <tr><td><td><td>h<td>
    <tr><td>A<td colspan=2 rowspan=2>rush<td rowspan=2>2026-03-04 12:00<td>1<td>10
    <tr><td>B<td>2<td>20</table>"""
    due = datetime(2026, 3, 4, 12)
    expected = (ts.Job("A", 60, 10, due=due), ts.Job("B", 120, 20, due=due))
    assert ts.read_jobs(saved(page, "orders.xls")) == expected


def test_excel_xml_of_2003(saved):
    sheet = """<Worksheet><Table><Row><Cell><Data>id</Data></Cell><Cell/>
    <Cell><Data>duration</Data></Cell><Cell><Data>kW</Data></Cell><Cell><Data>due</Data></Cell>
    </Row><Row><Cell><Data ss:Type="String">007</Data></Cell>
    <Cell ss:Index="3"><Data ss:Type="Number">1.125</Data></Cell>
    <Cell><Data ss:Type="Number">5</Data></Cell>
    <Cell><Data ss:Type="DateTime">2026-03-04T00:00:00.000</Data></Cell></Row></Table>
    </Worksheet>"""
    path = saved(f'<?xml version="1.0"?><Workbook>{sheet}</Workbook>', "orders.xls")
    assert ts.read_jobs(path) == (ts.Job("007", 1.125, 5, due=datetime(2026, 3, 5)),)
    with pytest.raises(ts.InputError, match="several sheets"):
        ts.read_jobs(saved(f"<Workbook>{sheet}{sheet}</Workbook>", "orders.xls"))


def excel_xml(*rows):
    body = "".join(f"<Row>{row}</Row>" if row.startswith("<Cell") else row for row in rows)
    header = "".join(map(cell, ("id", "duration", "kW", "due")))
    return f"<Workbook><Worksheet><Table><Row>{header}</Row>{body}</Table></Worksheet></Workbook>"


def cell(value, kind="String", more=""):
    return f'<Cell><Data ss:Type="{kind}">{value}</Data>{more}</Cell>'


def test_excel_xml_with_cdata_times_and_comments(saved):
    comment = "<Comment><ss:Data><Font>Ask first</Font></ss:Data></Comment>"
    page = excel_xml(
        cell("<![CDATA[<A> &amp; B]]>")
        + cell("1899-12-31T01:30:00.000", "DateTime")
        + cell("1.125", "Number", comment)
        + cell("2026-03-04T00:00:00.000", "DateTime", comment),
        cell("C") + cell("1900-01-01T00:00:00.000", "DateTime") + cell(1, "Number"),
    )
    assert ts.read_jobs(saved(page, "orders.xml")) == (
        ts.Job("<A> &amp; B", 90, 1.125, due=datetime(2026, 3, 5)),
        ts.Job("C", 1440, 1),
    )


def test_excel_xml_numbers_its_rows_and_needs_its_formulas_calculated(saved):
    row = f'<Row ss:Index="7">{cell("A")}{cell(5)}{cell(1)}<Cell ss:Formula="=NOW()"/></Row>'
    with pytest.raises(ts.InputError, match=r"row 7, column 'due'.*never calculated"):
        ts.read_jobs(saved(excel_xml(row), "orders.xml"))


@pytest.mark.parametrize(
    ("page", "message"),
    [
        ("<html><p>Please log in</p></html>", "no table in it"),
        (PAGE[:-30], "cut short"),
        pytest.param("<table>" + "<td colspan=99999>" * 2000, "more cells than", id="wide"),
    ],
)
def test_pages_that_hold_no_usable_table(saved, page, message):
    with pytest.raises(ts.InputError, match=message):
        ts.read_jobs(saved(page, "orders.xls"))
