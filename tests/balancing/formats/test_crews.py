"""Skill matrices."""

import io
from pathlib import Path

import openpyxl
import pytest

from balancing.formats import CrewOptions, InvalidFile, read_crew, read_product
from balancing.product import Product, Task

SHIRT = Product(
    (
        Task("10", 20, name="Join shoulders", attributes={"Machine": "Overlock"}),
        Task("20", 30, name="Hem", attributes={"Machine": "Flatlock"}),
    )
)
SKILLS = "Ana: Overlock=1.1 Flatlock=0.9 | Bo: Flatlock=1"


def read(text, products=(), **options):
    data = text if isinstance(text, bytes) else text.replace(" / ", "\n").encode()
    reading = read_crew(data, CrewOptions(**options), products=products)
    assert read_crew(data, CrewOptions(**reading.mapping), products=products).operators == reading.operators
    return reading


def shown(reading):
    def own(each):
        parts = [f"speed={each.speed}"] if each.speed != 1 else []
        parts += [f"{kind}={level}" for kind, level in each.skills.items()]
        return " ".join([f"{each.name}:", *parts, *(f"{ref.id}={time}" for ref, time in each.times.items())])

    return " | ".join(map(own, reading.operators))


@pytest.mark.parametrize("products", [(), (SHIRT,)])
@pytest.mark.parametrize(
    "text",
    [
        "Name,Overlock,Flatlock / Ana,110%,90% / Bo,,100%",
        "Name,Overlock,Flatlock / Ana,110,90 / Bo,0,100",
        ";Overlock;Flatlock / Ana;1,1;0,9 / Bo;-;1",
        "Skill matrix / Line:,3,Date:,May / , / No.,Employee ID,Name,Shift,Overlock,Flatlock,Total / "
        "1,E17,Ana,Early,110%,90%,2 / 2,E18,Bo,Late,,100%,1 / ,,Total,,1,2, / , / Checked by,,J. Doe",
        "No.,Operator,Machines, / ,,Overlock,Flatlock / 1,Ana,1.1,0.9 / 2,Bo,,1",
        "Machine,Ana,Bo / Overlock,110%, / Flatlock,90%,100%",
    ],
)
def test_forms_of_one_matrix(text, products):
    reading = read(text, products)
    assert (shown(reading), reading.skills_by) == (SKILLS, "Machine" if products else None)


@pytest.mark.parametrize("values", [None, "percent", "factor"])
def test_a_workbook_stores_percentages_as_fractions(values):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Name", "Overlock", "Flatlock"], ["Ana", 1.1, 0.9], ["Bo", None, 1]):
        book.active.append(row)
    book.save(file)
    assert shown(read(file.getvalue(), values=values)) == SKILLS


@pytest.mark.parametrize(
    ("text", "products", "crew"),
    [
        ("Name,Overlock,Flatlock / Max,x,✓ / Sam,no,Yes", (), "Max: Overlock=1 Flatlock=1 | Sam: Flatlock=1"),
        ("Name,Speed,Overlock / Ana,90%,x / Bo,1.2,", (), "Ana: speed=0.9 Overlock=0.9 | Bo: speed=1.2"),
        ("Name,Efficiency (%) / Ana,90 / Bo,100", (), "Ana: speed=0.9 | Bo:"),
        ("Worker,10,20 / Ana,18,33 / Bo,Inf,25", (), "Ana: 10=18 20=33 | Bo: 10=None 20=25"),
        ("Worker,10,20 / Ana,1,1 / Bo,0,1", (), "Ana: | Bo: 10=None"),
        ("Name,Join shoulders,hem / Ana,18,33 / Bo,,25", (SHIRT,), "Ana: 10=18 20=33 | Bo: 10=None 20=25"),
        ("Name,10 (min),20 (min) / Ana,0.3,0.5", (SHIRT,), "Ana: 10=18 20=30"),
        ("Name,10,20 / Ana,80%,90%", (SHIRT,), "Ana: 10=25 20=33.333334"),
        ("Name,10,20 / Ana,0.8,1.2", (SHIRT,), "Ana: 10=25 20=25"),
        ("Task,Ana,Bo / Join shoulders,18, / Hem,33,25", (SHIRT,), "Ana: 10=18 20=33 | Bo: 10=None 20=25"),
    ],
)
def test_ticks_speeds_and_times(text, products, crew):
    assert shown(read(text, products)) == crew


def test_levels_of_skill_are_not_taken_for_speeds():
    text = "Name,Overlock,Flatlock / Ana,4,2 / Bo,0,3"
    with pytest.raises(InvalidFile) as refused:
        read(text)
    assert refused.value.faults[0].parameter == "values"
    assert shown(read(text, values="tick")) == "Ana: Overlock=1 Flatlock=1 | Bo: Flatlock=1"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,Overlock / Ana,90% / Bo,80% / Cy,soon", 'B4.: "soon" is not a speed'),
        ("Name,Overlock / Ana,90% / Bo,0.8", 'B3.: "0.8" is not a speed'),
        ("Name,Overlock / Ana,90% / Ana,80%", "A3.: the name Ana is repeated"),
        ("Name,Iron,iron / Ana,90%,80%", "named twice"),
        ("Name,10,20 / Ana,90%,80%", "need the product"),
        ("Name / Ana", "no people with skills"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InvalidFile, match=words):
        read(text)


def test_what_the_matrix_and_the_product_do_not_share_is_named():
    assert "nobody can do flatlock" in read("Name,Overlock / Ana,90%", [SHIRT]).warnings[0]
    unknown, missing = read("Name,10,30 / Ana,18,12", [SHIRT]).warnings
    assert ("30: the product has no such task" in unknown, "everyone can do 20" in missing) == (True, True)


def test_the_t_shirts_machines_are_found():
    shirt = read_product((Path(__file__).parent / "inputs/examples/t-shirt.csv").read_bytes()).product
    document = read("Name,Overlock,SNLS / Ana,110%,90%", [shirt]).to_json()
    assert document["skills_by"] == "Machine"
    assert document["operators"] == [{"name": "Ana", "speed": 1, "skills": {"Overlock": 1.1, "SNLS": 0.9}, "times": []}]
