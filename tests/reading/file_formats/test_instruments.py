"""What spectrometers, oscilloscopes, loggers and balances write."""

import pytest

from moonboot_lib.reading import read_table

SETTINGS = "Model,M4\nPoints,2500\nInterval,4e-9\nScale,0.5\n"
ROWS = "1,0.5\n2,0.75\n3,0.25\n4,0.125\n5,0.5\n"


def read(text):
    return read_table(text.encode())


@pytest.mark.parametrize("between", ["", "XYDATA\n", "\n", "t,volts\n"])
def test_settings_above_the_numbers_are_no_data(between):
    table = read(SETTINGS + between + ROWS)
    assert table.frame.iloc[:, 1].tolist() == [0.5, 0.75, 0.25, 0.125, 0.5]


def test_settings_that_touch_the_numbers_are_left_out_with_a_caution():
    assert "Scale 0.5" in read(SETTINGS + ROWS).cautions[0]


@pytest.mark.parametrize("text", [f"t,v\nPoints,2500\n{ROWS}", f"t,v\n{ROWS}Points,2500\n"])
def test_a_lone_setting_is_pointed_out_to_whoever_uses_the_next_column(text):
    assert "Points 2500" in read(text).cautions_for(["v"])[0]


def test_the_same_word_in_the_first_rows_is_a_stray_value():
    assert len(read("t,v\n" + 3 * "lost,1\n" + ROWS).frame) == 8


def test_a_station_line_wider_than_the_table_is_not_its_header():
    table = read(
        "TOA5,North,CR1000,v32,Hourly\nTIMESTAMP,RECORD,AirT\nTS,RN,Deg C\n"
        "2020-01-01 01:00,0,3.5\n2020-01-01 02:00,1,3.1\n"
    )
    assert table.number_columns == ("RECORD", "AirT")


def test_a_column_may_be_called_hash():
    assert read('"Plot Title"\n"#","Temp"\n' + ROWS).number_columns == ("#", "Temp")


def test_a_unit_some_spaces_after_the_number():
    table = read("ST,+00012.34  g\nUS,-00000.50  g\nST,+00012.39  g\n")
    assert table.frame["column 2"].tolist() == [12.34, -0.5, 12.39]


def test_signs_that_stand_apart_from_their_numbers_are_pointed_out():
    table = read("N +  12.34 g\nN -   0.50 g\nN +  12.39 g\n")
    assert "signs in “column 2” were not applied" in table.cautions_for(["column 3"])[0]
