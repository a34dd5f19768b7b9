"""Results, comparisons and products as files."""

import json
from dataclasses import dataclass
from gettext import NullTranslations

from balancing import formats
from balancing.drawing import combination_chart, staffing_chart
from balancing.messages import Message
from service.backend import Backend
from service.drawings import Drawing, draw
from service.operations.comparisons import get_comparison
from service.operations.errors import Conflict, NotFound
from service.operations.jobs import get_job
from service.operations.products import stored_product
from service.operations.ranking import recommended
from service.operations.results import document_text, job_problem, job_solution

CSV = "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
SVG = "image/svg+xml"


_LONGEST_STEM = 60  # Three bytes a character still fit a file system's 255.


@dataclass(frozen=True)
class Export:
    content: bytes
    media_type: str
    file_name: str  # Of letters, digits, `-`, `_` and a suffix.


def result_csv(backend: Backend, job_id: str, decimal_mark: str = "point") -> Export:
    result = json.loads(document_text(backend, job_id, "result"))
    content = formats.result_csv(result, decimal_comma=decimal_mark == "comma")
    return Export(content, CSV, _file_name(get_job(backend, job_id)["name"], job_id, f"{result['layout']}.csv"))


def result_xlsx(backend: Backend, job_id: str) -> Export:
    result = json.loads(document_text(backend, job_id, "result"))
    rows = json.loads(document_text(backend, job_id, "weights"))["items"]
    job, problem = get_job(backend, job_id), job_problem(backend, job_id)
    content = formats.result_xlsx(result, rows, name=job["name"], time_unit=job["time_unit"], problem=problem)
    return Export(content, XLSX, _file_name(job["name"], job_id, f"{result['layout']}.xlsx"))


def job_drawing(
    backend: Backend,
    job_id: str,
    drawing: Drawing,
    *,
    colour_by: str | None = None,
    translations: NullTranslations | None = None,
) -> Export:
    plan = job_solution(backend, job_id).plan
    name = _file_name(get_job(backend, job_id)["name"], job_id, f"{plan.problem.layout}-{drawing}.svg")
    return Export(draw(plan, drawing, colour_by=colour_by, translations=translations).encode(), SVG, name)


def station_drawing(
    backend: Backend, job_id: str, number: int, *, translations: NullTranslations | None = None
) -> Export:
    """The standard work combination chart of the station with this number."""
    plan = job_solution(backend, job_id).plan
    if not 1 <= number <= len(plan.stations):
        raise NotFound(Message("station_not_in_plan", "The plan has no station {number}.", number=number))
    chart = combination_chart(plan, plan.stations[number - 1], translations=translations)
    return Export(chart.encode(), SVG, _file_name(get_job(backend, job_id)["name"], job_id, f"station-{number}.svg"))


def comparison_xlsx(backend: Backend, comparison_id: str) -> Export:
    comparison = get_comparison(backend, comparison_id)
    if not any(entry["metrics"] for entry in comparison["entries"]):
        raise Conflict(
            Message(
                "comparison_without_plan",
                "The comparison's status is {status}, and none of its jobs has a plan.",
                status=comparison["status"],
            )
        )
    # The jobs' settings tell the columns apart.
    entries = [get_job(backend, entry["job_id"]) | entry for entry in comparison["entries"]]
    if any(entry["prefer"] != "even_loads" for entry in entries) and (best := recommended(comparison)):
        comparison |= {"best_job_id": best["job_id"]}  # Who asks for a simple floor is not shown the smoothest.
    content = formats.comparison_xlsx(comparison | {"entries": entries})
    return Export(content, XLSX, _file_name(comparison["name"], comparison_id, "comparison.xlsx"))


def comparison_drawing(
    backend: Backend, comparison_id: str, *, demand: int | None = None, translations: NullTranslations | None = None
) -> Export:
    """The staffing chart. `demand` takes the place of the comparison's own `required_units`."""
    comparison = get_comparison(backend, comparison_id)
    if comparison.get("kind") != "station_counts":
        raise Conflict(Message("comparison_without_chart", "Only a comparison of station counts has a chart."))
    demand = demand or comparison["required_units"]
    chart = staffing_chart(comparison["entries"], demand=demand, translations=translations)
    return Export(chart.encode(), SVG, _file_name(comparison["name"], comparison_id, "staffing.svg"))


def product_csv(backend: Backend, product_id: str, revision: int | None = None) -> Export:
    product = stored_product(backend, product_id, revision).product
    return Export(formats.product_csv(product), CSV, _file_name(product.name, product_id, "tasks.csv"))


def product_xlsx(backend: Backend, product_id: str, revision: int | None = None) -> Export:
    product = stored_product(backend, product_id, revision).product
    return Export(formats.product_xlsx(product), XLSX, _file_name(product.name, product_id, "tasks.xlsx"))


def _file_name(name: str, id: str, ending: str) -> str:
    words = "".join(char if char.isalnum() else " " for char in name).split()
    return f"{'-'.join(words)[:_LONGEST_STEM].rstrip('-') or id[-8:]}-{ending}"
