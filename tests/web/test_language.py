"""Which language a page is in."""

import re

import pytest


def language_of(response):
    return re.search('<html lang="(.*?)">', response.text)[1]


@pytest.mark.parametrize(
    ("accepted", "language"),
    [
        ("", "en"),
        ("zh-CN,zh;q=0.9,en;q=0.8", "zh"),
        ("zh-CN, en", "zh"),
        ("en-GB, zh", "en"),
        ("de, zh;q=0.5", "zh"),
        ("zh;q=0", "en"),
        ("../zh, *", "en"),
    ],
)
def test_the_browser_chooses_the_language(visitor, accepted, language):
    page = visitor.get("/products", **{"Accept-Language": accepted})
    assert language_of(page) == language
    assert ("历史记录" in page.text) == (language == "zh")


def test_the_switch_outranks_the_browser_and_is_kept(visitor):
    assert 'href="/?status=failed&amp;lang=zh"' in visitor.get("/?status=failed").text
    assert language_of(visitor.get("/?status=failed&lang=zh")) == "zh"
    assert language_of(visitor.get("/products?lang=nonsense", **{"Accept-Language": "en"})) == "zh"
    assert language_of(visitor.get("/products?lang=en", **{"Accept-Language": "zh"})) == "en"


def test_the_switch_leads_home_from_an_address_that_only_takes_forms(visitor):
    assert 'href="/?lang=zh"' in visitor.post("/jobs/00000000-0000-4000-8000-000000000000/stop", status=404).text
