"""The catalogues against the source. `python -m service.translations` brings them up to date."""

import pytest
from babel.messages import Catalog

from service.translations import LANGUAGES, update


@pytest.fixture(scope="module")
def texts():
    return update.source_texts()


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_text_is_translated_with_the_same_placeholders(language, texts):
    assert list(update.faults(language, texts)) == []


def test_texts_are_found_in_pages_drawings_and_messages(texts):
    places = {path for text in texts for path, _line in text.locations}
    for folder in ("service/web/templates/", "service/web/form/", "balancing/drawing/", "balancing/validation/"):
        assert any(path.startswith(folder) for path in places), folder


def test_a_code_has_one_template(texts):
    codes = [text.context for text in texts if text.context and "message" in text.auto_comments]
    assert codes and not {code for code in codes if codes.count(code) > 1}


def test_another_language_is_one_more_file_and_its_faults_are_listed(tmp_path, monkeypatch):
    monkeypatch.setattr("service.translations.FOLDER", tmp_path)
    texts = Catalog()
    update.update("en", texts)
    for text in ("Line %(number)s", "Idle", "Load"):
        texts.add(text)
    update.update("de", texts)
    path = tmp_path / "de.po"
    written = path.read_text().replace('%(number)s"\nmsgstr ""', '%(number)s"\nmsgstr "Linie %(nummer)s"')
    path.write_text(written.replace('"Load"\nmsgstr ""', '"Load"\nmsgstr "Last"'))
    assert list(update.faults("de", texts)) == ["other placeholders: Line %(number)s", "not translated: Idle"]
