"""The app keeps what a person has set up, and says so where it cannot."""

import io

import numpy as np
import pandas as pd

RNG = np.random.default_rng(0)
PUPILS = pd.DataFrame(
    {"score": RNG.normal(50, 9, 300).round(2), "age": [9, 10, 11] * 100}
    | {"school": [f"s{place // 10}" for place in range(300)]}
)
SET_UP = {"where": "age > 9", "cluster": "school", "m": "7"}


def csv(frame):
    return frame.to_csv(index=False).encode()


def workbook(**sheets):
    with pd.ExcelWriter(content := io.BytesIO(), engine="openpyxl") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return content.getvalue()


def answer(visitor):
    return visitor.page.locator(".st-key-answer").inner_text()


def test_settings_outlast_a_new_column_another_sheet_and_a_renamed_one(visitor):
    other = pd.DataFrame({"depth": RNG.normal(size=40)})
    visitor.open("/data?file=a.xlsx&sheet=new&where=age > 9&cluster=school&m=7")
    visitor.upload("a.xlsx", workbook(new=PUPILS, old=other))
    before = answer(visitor)
    visitor.choose("Sheet", "old")
    assert "The filter age > 9 is no longer used" in visitor.text()
    assert "'school' is no longer used" in visitor.text()
    visitor.choose("Sheet", "new")
    assert answer(visitor) == before

    wider = pd.concat([pd.Series(RNG.normal(size=300), name="height"), PUPILS], axis=1)
    visitor.upload("a.xlsx", workbook(newer=wider, old=other))
    visitor.wait_until(lambda: "so 'newer' is used" in visitor.text())
    assert SET_UP.items() <= visitor.query().items()
    assert answer(visitor) == before


def test_back_and_forward_keep_both_uploads_and_the_cross_removes_one(visitor):
    visitor.open("/data")
    visitor.upload("a.csv", csv(PUPILS))
    first = answer(visitor)
    assert "The mean of score" in first  # not the opening example's maximum
    visitor.upload("b.csv", csv(PUPILS[:200]))
    second = answer(visitor)
    for step, expected in ((visitor.page.go_back, first), (visitor.page.go_forward, second)):
        with visitor.rerun():
            step()
        assert answer(visitor) == expected
    with visitor.rerun() as page:
        page.get_by_role("button", name="Remove b.csv").click()
    assert "No data are in use" in visitor.text()
    assert visitor.page.locator(".st-key-answer").count() == 0


def test_a_mended_formula_has_its_m_again(visitor):
    visitor.open("/?example=river_lengths&statistic=mean(x)-median(x)&m=30&n_resamples=100")
    before = answer(visitor)
    visitor.enter("Formula", "mean(x)-medain(x)")
    visitor.enter("Formula", "mean(x)-median(x)")
    assert (answer(visitor), "was reset" in visitor.text()) == (before, False)
