import io
import re
from contextlib import suppress
from datetime import datetime, timedelta

import openpyxl
import pytest
from numpy.random import default_rng
from numpy.testing import assert_array_equal

from esr_core.errors import EsrError
from esr_core.recordings import OptionNeeded, limits, read_recording
from esr_core.recordings.tables import xlsx_size
from tests.recordings.files import (
    SAMPLES,
    parts_of,
    samples_of,
    says,
    sheet_rows,
    workbook,
    written,
    zipped,
)
from tests.recordings.test_limits import ROUNDS, mutated, use

SHEET = "xl/worksheets/sheet1.xml"


def test_only_the_denoised_cells_change():
    rows = [["A title"], [], *([None, *row] for row in sheet_rows())]
    rows[5].append("=C6*2")
    raw = workbook(Notes=[["Subject", 12]], EEG=rows)
    recording = read_recording(raw)
    assert (recording.format, recording.channels[0].rate) == ("XLSX", 250)
    assert_array_equal(samples_of(recording), SAMPLES)

    output = written(recording, [(1, SAMPLES[1] / 7)])[0]
    sheet = openpyxl.load_workbook(io.BytesIO(output))["EEG"]
    assert [cell.value for cell in sheet["D"][3:]] == (SAMPLES[1] / 7).tolist()
    assert [cell.value for cell in sheet["C"][3:]] == SAMPLES[0].tolist()
    assert (sheet["A1"].value, sheet["F6"].value) == ("A title", "=C6*2")
    before, after = parts_of(raw), parts_of(output)
    assert [name for name in before if before[name] != after[name]] == ["xl/worksheets/sheet2.xml"]
    assert written(recording, [(1, SAMPLES[1] / 7)])[0] == output


def test_several_sheets_of_samples_need_a_choice():
    raw = workbook(One=sheet_rows(), Two=sheet_rows()[:51])
    with pytest.raises(OptionNeeded) as caught:
        read_recording(raw)
    assert (caught.value.option, caught.value.choices) == ("sheet", ("One", "Two"))
    assert_array_equal(samples_of(read_recording(raw, sheet="Two")), SAMPLES[:, :50])


def test_dates_and_numbers_stored_as_text():
    start = datetime(2024, 1, 1, 12)
    rows = [
        [
            start + timedelta(milliseconds=10 * number),
            str(value).replace(".", ","),
            1.234 + number % 2,
        ]
        for number, value in enumerate(SAMPLES[0])
    ]
    recording = read_recording(workbook(Data=[["when", "Fp1", "Fp2"], *rows]))
    assert (recording.channels[0].rate, recording.start) == (100, start)
    assert_array_equal(recording.channels[0].samples, SAMPLES[0])
    assert recording.channels[1].samples[0] == 1.234


def test_formulas_keep_their_results_or_give_way_to_denoised_values():
    cells = "".join(
        f"<row><c><f>ROW()/250</f><v>{n / 250}</v></c><c><f>RAND()</f><v>{value}</v></c></row>"
        for n, value in enumerate(SAMPLES[0])
    )
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    content = f'<dimension ref="A1"/><sheetData>{cells}</sheetData>'
    sheet = f'<worksheet xmlns="{namespace}">{content}</worksheet>'
    parts = {**parts_of(workbook(Data=[])), SHEET: sheet, "xl/calcChain.xml": "<calcChain/>"}
    output, report = written(read_recording(zipped(parts)), [(0, SAMPLES[0] / 7)])
    again = read_recording(output)
    assert again.channels[0].rate == 250
    assert_array_equal(again.channels[0].samples, SAMPLES[0] / 7)
    assert parts_of(output)[SHEET].count(b"<f>") == 200
    assert "xl/calcChain.xml" not in parts_of(output)
    assert says(report.notes, "200 formulas")


@pytest.mark.parametrize(
    ("formula", "is_outdated"),
    [
        ("Data!B7*2", True),
        ("AVERAGE('Data'!$B:$B)", True),
        ("SUM(Data!A2:D9)", True),
        ("SUM(Data!3:4)", True),
        ("Data!E5+1", True),
        ("MAX(noisy)", True),
        ('INDIRECT("Data!B2")', True),
        ("LOG10(Data!C7)+Data!A2", False),
        ('Data!B1&"Data!B2"', False),
        ("B7", False),
    ],
)
def test_only_results_that_used_the_noisy_samples_are_removed(formula, is_outdated):
    rows = sheet_rows()[:20]
    rows[4].append("=B5-C5")
    parts = parts_of(workbook(Data=rows, Summary=[["=" + formula]]))
    summary, book = "xl/worksheets/sheet2.xml", "xl/workbook.xml"
    parts[summary] = re.sub(rb"<v ?/>|<v></v>", b"<v>42</v>", parts[summary])
    name = b'<definedNames><definedName name="noisy">Data!$B$2:$B$9</definedName></definedNames>'
    parts[book] = re.sub(rb"<definedNames ?/>", name, parts[book])
    output, report = written(read_recording(zipped(parts)), [(0, SAMPLES[0, :19] / 7)])
    for data_only, expected in ((True, None if is_outdated else 42), (False, "=" + formula)):
        book = openpyxl.load_workbook(io.BytesIO(output), data_only=data_only)
        assert book["Summary"]["A1"].value == expected
    assert says(report.notes, "feed 2 formulas," if is_outdated else "feed 1 formula,")


def test_a_shared_formula_moves_with_its_cell():
    parts = parts_of(workbook(Data=[*sheet_rows()[:20], [], ["Sums", "=0", "=1", "=2"]]))
    for n, own in enumerate([b' ref="B22:D22">SUM(B2:B20)</f>', b"/>", b"/>"]):
        shared = b'<f t="shared" si="0"%b<v>42</v>' % own
        parts[SHEET] = re.sub(rb"<f>%d</f>(<v ?/>|<v></v>)" % n, shared, parts[SHEET])
    output = written(read_recording(zipped(parts)), [(1, SAMPLES[1, :19] / 7)])[0]
    sheet = openpyxl.load_workbook(io.BytesIO(output), data_only=True)["Data"]
    assert [cell.value for cell in sheet[22]] == ["Sums", 42, None, 42]


@pytest.mark.parametrize("limit", [300, 780])
@pytest.mark.parametrize("dimension", [b"A1:D201", b"A1"])
def test_an_oversized_sheet_is_refused_before_it_is_parsed(monkeypatch, limit, dimension):
    parts = parts_of(workbook(Data=sheet_rows()))
    raw = zipped(parts | {SHEET: parts[SHEET].replace(b"A1:D201", dimension)})
    monkeypatch.setattr(xlsx_size, "_GLANCE_BYTES", 4096)
    monkeypatch.setattr(limits, "SHEET_CELLS", 804)
    assert_array_equal(samples_of(read_recording(raw)), SAMPLES)
    monkeypatch.setattr(limits, "SHEET_CELLS", limit)
    monkeypatch.setattr(openpyxl, "load_workbook", pytest.fail)
    with pytest.raises(EsrError, match="Too many cells in the sheet"):
        read_recording(raw)


@pytest.mark.filterwarnings("ignore")
def test_damaged_formulas_give_a_workbook_or_the_packages_own_error():
    formulas = ["=SUM($B$2:B3)*Data!C2", "=MAX('Data'!B:C)+SUM(2:3)"]
    parts = parts_of(workbook(Data=[*sheet_rows()[:8], [], ["Sums", *formulas]]))
    start = parts[SHEET].index(b"<f>")
    for seed in range(ROUNDS // 3):
        sheet = parts[SHEET][:start] + mutated(parts[SHEET][start:-40], default_rng(seed))
        with suppress(EsrError):
            use(zipped(parts | {SHEET: sheet + parts[SHEET][-40:]}), None)
