"""What lies beyond the first lines of a file, from which its layout is guessed."""

import numpy as np
import pytest

import femthaw as ft


def test_rows_beyond_the_sample_and_the_first_chunk_are_read(read):
    minutes = np.datetime64("2024-01-01T00:00") + np.arange(60_000)
    rows = (
        f"{d:%d/%m/%Y %H:%M},{n % 30 if n > 2000 else ''}" for n, d in enumerate(minutes.tolist())
    )
    with pytest.warns(ft.DataWarning, match="2001 missing"):
        series = read("\n".join(["Date,T", *rows]))
    assert series.times[1:].tolist() == list(range(60 * 2001, 60 * 60_000, 60))
    assert series.values[1:].tolist() == [n % 30 for n in range(2001, 60_000)]


ODD_LINES = {
    "comment": ("#9000,1,80\n", None),
    "empty": ("\n", None),
    "header": ("t,T,RH\n", None),
    "remark": ("battery changed,,\n", "line 8002.*has no time"),
    "slipped": ("8000,1,5,80\n", "line 8002 has 4 cells"),
    "open quote": ('8000,1,"80\n', "line 8002( has 5 cells|: a quotation)"),
}


@pytest.mark.parametrize("name", ODD_LINES)
@pytest.mark.parametrize("row", ["{},{},80\n", '"{}", {} °C,"8,0"\n', "{},{},80,\n"])
def test_an_odd_line_deep_in_a_long_file_is_noticed(read, row, name):
    odd, message = ODD_LINES[name]
    rows = [row.format(t, t % 7) for t in range(13_000)]
    text = "".join(["t,T,RH\n", *rows[:8000], odd, *rows[8000:]])
    if message:
        with pytest.raises(ft.CaseError, match=message):
            read(text)
    else:
        assert read(text).values.tolist() == [t % 7 for t in range(13_000)]


def test_an_indented_comment_deep_in_a_long_file_is_no_row(read):
    rows = (f"  {'#' * (t == 8000)}A,{t},{50 if t == 8000 else 1}\n" for t in range(9000))
    assert set(read("".join(["site,t,T\n", *rows])).values) == {1}
