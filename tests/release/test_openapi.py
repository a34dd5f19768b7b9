"""The OpenAPI document offers all that the release's did, and demands nothing more."""

import math
from collections.abc import Iterator

import pytest

from tests.release.released import frozen

_UPPER, _LOWER = ("maximum", "maxLength", "maxItems"), ("minimum", "minLength", "minItems")


def forms(document: dict, schemas: list[dict]) -> Iterator[dict]:
    """The alternatives, with references followed."""
    for schema in schemas:
        if "$ref" in schema:
            _, _, section, name = schema["$ref"].split("/")
            yield from forms(document, [document["components"][section][name]])
        elif inner := [each for word in ("anyOf", "oneOf", "allOf") for each in schema.get(word, ())]:
            beside = {"default": schema["default"]} if "default" in schema else {}
            yield from (form | beside for form in forms(document, inner))
        else:
            yield schema


def types(form: dict) -> set[str]:
    named = form.get("type", [])
    found = {named} if isinstance(named, str) else set(named)
    return found | {"integer"} if "number" in found else found


class Comparison:
    def __init__(self, old: dict, new: dict) -> None:
        self.documents = old, new

    def breaks(self) -> Iterator[str]:
        old, new = self.documents
        for path, operations in old["paths"].items():
            for method in operations.keys() - {"parameters"}:
                if later := new["paths"].get(path, {}).get(method):
                    yield from self._operation(operations[method], later, f"{method} {path}")
                else:
                    yield f"{method} {path} is gone"

    def _operation(self, old: dict, new: dict, place: str) -> Iterator[str]:
        if old["operationId"] != new["operationId"]:
            yield f"{place} has another operationId"
        yield from self._schemas([_inputs(old)], [_inputs(new)], place, sent=True)
        for status, response in old["responses"].items():
            if status not in new["responses"]:
                yield f"{place} {status} is gone"
                continue
            pair = zip(self.documents, (response, new["responses"][status]), strict=True)
            before, after = ([_contents(form) for form in forms(document, [each])] for document, each in pair)
            yield from self._schemas(before, after, f"{place} {status}", sent=False)

    def _schemas(self, before: list[dict], after: list[dict], place: str, *, sent: bool) -> Iterator[str]:
        old, new = list(forms(self.documents[0], before)), list(forms(self.documents[1], after))
        if not new:
            yield f"{place} is gone"
            return
        for form in old:
            if not any(types(each) >= types(form) - {"null"} or not types(each) for each in new):
                yield f"{place} has another type"
            if "default" in form and form["default"] not in [each["default"] for each in new if "default" in each]:
                yield f"{place} has another default"
            alike = [each for each in new if types(each) & types(form) - {"null"}]
            if alike and not any(_admits(each, form, sent=sent) for each in alike):
                yield f"{place} has other limits, choices or required members"
        for name in {name for form in old for name in form.get("properties", ())}:
            members = (
                [form["properties"][name] for form in each if name in form.get("properties", ())] for each in (old, new)
            )
            yield from self._schemas(*members, f"{place}/{name}", sent=sent)
        if items := [form["items"] for form in old if "items" in form]:
            yield from self._schemas(items, [form["items"] for form in new if "items" in form], f"{place}/*", sent=sent)


def _admits(new: dict, old: dict, *, sent: bool) -> bool:
    required_before, required = set(old.get("required", ())), set(new.get("required", ()))
    return (
        (required <= required_before if sent else required >= required_before)
        and ("enum" not in new or ("enum" in old and set(new["enum"]) >= set(old["enum"])))
        and all(new.get(word, math.inf) >= old.get(word, math.inf) for word in _UPPER)
        and all(new.get(word, -math.inf) <= old.get(word, -math.inf) for word in _LOWER)
    )


def _contents(message: dict) -> dict:
    return {"type": "object", "properties": {kind: each["schema"] for kind, each in message.get("content", {}).items()}}


def _inputs(operation: dict) -> dict:
    """The parameters and the body, as one schema. A parameter that may be repeated may still be given once."""
    parameters = operation.get("parameters", ())
    members = {each["name"]: each["schema"].get("items", each["schema"]) for each in parameters}
    return {
        "type": "object",
        "properties": members | {"body": _contents(operation.get("requestBody", {}))},
        "required": [each["name"] for each in parameters if each.get("required")],
    }


def test_the_released_description_still_holds(make_api):
    assert sorted(Comparison(frozen("openapi"), make_api().call("GET", "/openapi.json").json).breaks()) == []


@pytest.mark.parametrize(
    "change",
    [
        lambda schemas: schemas["JobRequest"]["properties"].pop("seed"),
        lambda schemas: schemas["JobRequest"]["properties"]["time_limit"].update(default=20),
        lambda schemas: schemas["JobRequest"]["properties"]["time_limit"].update(maximum=60),
        lambda schemas: schemas["JobRequest"]["properties"]["method"].update(enum=["search"]),
        lambda schemas: schemas["JobRequest"]["required"].append("name"),
        lambda schemas: schemas["Job"]["properties"]["attempts"].update(type="string"),
        lambda schemas: schemas["Job"]["required"].remove("status"),
    ],
)
def test_a_break_is_noticed(change):
    broken = frozen("openapi")
    change(broken["components"]["schemas"])
    assert list(Comparison(frozen("openapi"), broken).breaks())
