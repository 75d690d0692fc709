"""Missing codes, archives and the limit on pasting, as a visitor meets them."""

from tests.reading.writers import zipped

BOX = "Numbers in a row or a column, or cells copied from a spreadsheet"


def test_a_file_in_an_archive_and_one_click_for_its_missing_code(visitor):
    files = {"a.csv": "size\n" + "1\n2\n7\n" * 9, "b.csv": "depth\n3\n9999\n5\n8\n4\n6\n"}
    visitor.open("/data")
    upload = {"name": "both.zip", "mimeType": "application/zip", "buffer": zipped(files)}
    visitor.page.locator("input[type=file]").set_input_files(upload)
    visitor.wait_until(lambda: "mean of size is 3.3" in visitor.text())
    visitor.choose("File in the archive", "b.csv")
    visitor.click("Treat 9999 as missing")
    assert "mean of depth is 5.2" in visitor.text()
    assert "sheet=b.csv&missing=9999" in visitor.page.url


def test_a_paste_that_could_not_reach_the_server_is_refused_and_costs_nothing(visitor):
    visitor.open("/data")
    visitor.click("Paste")
    visitor.enter(BOX, "1 2 3 4 5 6 9")
    assert "limit of 25 MB" not in visitor.text()
    visitor.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor.page.evaluate("navigator.clipboard.writeText('1.23456789012 '.repeat(1_800_000))")
    visitor.page.locator("textarea").press("ControlOrMeta+V")
    visitor.page.get_by_text("over the limit of 25 MB for pasting").wait_for()
    assert visitor.page.locator("textarea").input_value() == "1 2 3 4 5 6 9"
    visitor.enter(BOX, "1 2 3 4 5 6 8")
    assert "mean of column 1 is 4.1" in visitor.text()
    assert "limit of 25 MB" not in visitor.text()
