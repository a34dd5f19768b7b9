"""A product's revisions, their differences, and edits that cross."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.requests import chain, mixed_product


@pytest.mark.parametrize(("kind", "body"), [("products", chain(1)), ("crews", {"operators": [{"name": "A"}]})])
def test_an_edit_of_an_earlier_revision_is_refused(api, kind, body):
    created = api.call("POST", f"/api/v1/{kind}", body)
    path = created.headers["Location"]

    def edit(method, tag):
        return api.call(method, path, body if method == "PUT" else None, {"If-Match": tag})

    read = api.call("GET", path).headers["ETag"]
    assert read == created.headers["ETag"] == '"1"'
    with ThreadPoolExecutor(4) as pool:
        assert sorted(reply.status for reply in pool.map(edit, ["PUT"] * 4, [read] * 4)) == [200, 412, 412, 412]
    assert edit("DELETE", read).json["values"] == {"revision": 2}
    assert [edit("PUT", tag).status for tag in ('"x"', "", '"' + "9" * 5000 + '"')] == [412] * 3
    assert [edit("PUT", tag).headers["ETag"] for tag in ('W/"2"', '"1", "3"', "*")] == ['"3"', '"4"', '"5"']
    assert [edit("DELETE", '"5"').status for _ in range(2)] == [204, 404]


def test_the_revisions_are_paged(api):
    path = f"/products/{api.post('/products', chain(1), 201)['id']}"
    for time in (2, 3):
        api.expect(200, "PUT", path, chain(time))
    first = api.get(f"{path}/revisions?limit=2")
    second = api.get(first["next"].removeprefix("/api/v1"))
    assert [(each["revision"], each["total_time"]) for each in first["items"] + second["items"]] == [
        (3, 3),
        (2, 2),
        (1, 1),
    ]
    assert second["next"] is None
    api.expect(204, "DELETE", path)
    api.get(f"{path}/revisions", 404)


def test_the_differences_between_any_two(make_api):
    api, product = make_api(), mixed_product()
    path = f"/products/{api.post('/products', product, 201)['id']}"
    assert api.get(f"{path}/differences")["changed"] == []
    first, second, third = product["tasks"]
    added = {"id": "D", "name": "", "time": 1, "predecessors": []}
    tasks = [second | {"times": {"Steam": 20}, "predecessors": []}, first | {"attributes": {"Side": "Rear"}}, added]
    for _ in range(2):
        api.expect(200, "PUT", path, product | {"name": "Renamed", "tasks": tasks})
    found = api.get(f"{path}/differences?from=1")
    assert (found["from"], found["to"], found["added"], found["removed"], found["reordered"]) == (
        1,
        3,
        [added],
        [third],
        True,
    )
    assert found["changes"] == [{"field": "name", "key": None, "from": "Mixed", "to": "Renamed"}]
    assert {task["id"]: [tuple(change.values()) for change in task["changes"]] for task in found["changed"]} == {
        "B": [("time", None, 3, 6), ("predecessors", None, ["A"], []), ("times", "Steam", 10, 20)],
        "A": [("attributes", "Side", "Front", "Rear"), ("attributes", "Strain", 3, None)],
    }
    assert api.get(f"{path}/differences?from=2&to=1")["added"] == [third]
    assert not any(api.get(f"{path}/differences")[name] for name in ("changes", "added", "changed", "reordered"))
    api.get(f"{path}/differences?from=4", 404)
    assert api.get(f"{path}/differences?to=x", 422)["errors"][0]["pointer"] == "/to"
