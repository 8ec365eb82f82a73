import io
from datetime import datetime, timedelta

import openpyxl
import pytest
from numpy.testing import assert_array_equal

from esr_core.recordings import OptionNeeded, read_recording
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
