"""Two ways to use the pages: in Chromium, and in this process as a browser without scripts would."""

import html
import io
import re
from contextlib import contextmanager
from html.parser import HTMLParser
from typing import ClassVar

import openpyxl
from jinja2 import BytecodeCache
from werkzeug.datastructures import MultiDict

from tests.browser import PATIENCE


@contextmanager
def watched_page(browser, **settings):
    """A page that fails the test if it logs an error, opens a dialog, or asks another host for anything."""
    faults = []
    with browser.new_context(**settings) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith("http://127.0.0.1:") or faults.append(sent.url))
        yield page
    assert not faults


def workbook(*rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def text_of(response):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", response.text)).split())


def error_at(response, name):
    found = re.search(f'id="{name}-error">(.*?)</div>', response.text, re.DOTALL)
    return html.unescape(found[1]) if found else ""


def hidden_fields(response):
    pairs = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', response.text)
    return {name: html.unescape(value) for name, value in pairs}


class _FormReader(HTMLParser):
    def __init__(self, action):
        super().__init__()
        self.action, self.inside, self.select, self.fields = action, False, None, MultiDict()

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.inside = given.get("action", "").endswith(self.action) and given.get("method") == "post"
        elif self.inside and tag == "select":
            self.select = given["name"]
        elif self.select and tag == "option" and ("selected" in given or self.select not in self.fields):
            self.fields[self.select] = given["value"]
        elif self.inside and tag == "input" and given.get("name"):
            is_tick = given.get("type") in ("checkbox", "radio")
            if "checked" in given or not is_tick:
                self.fields.add(given["name"], given.get("value", ""))

    def handle_endtag(self, tag):
        self.inside &= tag != "form"
        self.select = None if tag == "select" else self.select


def form_fields(response, action=""):
    """What a browser would post from the page's form whose address ends so."""
    reader = _FormReader(action)
    reader.feed(response.text)
    return reader.fields.to_dict(flat=False)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def fits_a_phone(page):
    page.set_viewport_size({"width": 400, "height": 700})
    return page.evaluate("document.documentElement.scrollWidth") <= 400


def sheets_of_paper(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))


class _Compiled(BytecodeCache):
    """Each test has an app of its own, and compiling the templates would take most of its time."""

    code: ClassVar = {}

    def load_bytecode(self, bucket):
        bucket.code = self.code.get(bucket.key)

    def dump_bytecode(self, bucket):
        self.code[bucket.key] = bucket.code


class Visitor:
    def __init__(self, app):
        app.jinja_env.bytecode_cache = _Compiled()
        self.client = app.test_client()

    def get(self, path, status=200, **headers):
        return self._checked(self.client.get(path, headers={"Accept": "text/html"} | headers), status)

    def post(self, path, data=None, status=303, **headers):
        """A header of None is left out."""
        sent = {"Accept": "text/html", "Origin": "http://localhost"} | headers
        sent = {name.replace("_", "-"): value for name, value in sent.items() if value}
        return self._checked(self.client.post(path, data=data, headers=sent), status)

    @staticmethod
    def _checked(response, status):
        with response, response.request.input_stream:  # Either may hold an open file.
            response.get_data()
        assert response.status_code == status, text_of(response)[:2000]
        return response
