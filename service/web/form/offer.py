"""What the form offers for the products and the crew that it names."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from functools import cached_property

from balancing.product import Product
from service.api.context import backend
from service.operations import crews, jobs, products, standards
from service.operations.errors import NotFound
from service.store.paging import Document
from service.web import paging
from service.web.form.tasks import Tasks

OF_JOB = "job:"  # Before a job's id, in place of a crew's: the crew that this job ran with.
_BASELINES = 50


class Offer:
    def __init__(self, values: Mapping[str, str]) -> None:
        self._values = values
        self.product_ids = [values[name] for name in ("product_1", "product_2") if values[name]]

    @cached_property
    def products(self) -> list[Product]:
        """Line by line. Empty if one of them is gone."""
        with suppress(NotFound):
            if all(map(paging.is_id, self.product_ids)):
                return [products.stored_product(backend(), id).product for id in self.product_ids]
        return []

    @property
    def unit(self) -> str:
        return self.products[0].time_unit if self.products else "s"

    @cached_property
    def tasks(self) -> Tasks:
        return Tasks(self.products)

    @cached_property
    def attributes(self) -> dict[str, list[str | Decimal]]:
        """Each one's different values."""
        found: dict[str, dict[str | Decimal, None]] = {}
        for task in (task for product in self.products for task in product.tasks):
            for name, value in task.attributes.items():
                found.setdefault(name, {}).update({value: None} if str(value).strip() else {})
        return {name: list(values) for name, values in found.items() if values}

    def is_numeric(self, attribute: str) -> bool:
        return all(isinstance(value, Decimal) for value in self.attributes.get(attribute, ()))

    @property
    def has_stations(self) -> bool:
        return any(task.station for product in self.products for task in product.tasks)

    @cached_property
    def standard(self) -> Document | None:
        return standards.find_standard(backend(), self.product_ids[0]) if self.products else None

    @cached_property
    def baselines(self) -> list[Document]:
        """The newest plans of just these products, and the chosen one however old it is."""
        if not self.products:
            return []
        found = jobs.list_jobs(backend(), _BASELINES, status="succeeded", product_id=self.product_ids[0]).items
        chosen = self._values["baseline"]
        if paging.is_id(chosen) and all(job["id"] != chosen for job in found):
            with suppress(NotFound):
                found.append(jobs.get_job(backend(), chosen))
        return [
            job for job in found if job["metrics"] and [line["product_id"] for line in job["lines"]] == self.product_ids
        ]

    @cached_property
    def crew(self) -> Document | None:
        """With its `operators` and its `skills_by`."""
        chosen = self._values["crew"]
        with suppress(NotFound):
            if paging.is_id(chosen):
                return crews.get_crew(backend(), chosen)
            if paging.is_id(job_id := chosen.removeprefix(OF_JOB)):
                job = jobs.get_job(backend(), job_id)
                return {"operators": job["crew"] or [], "skills_by": job["skills_by"]}
        return None

    @property
    def likely_skills_by(self) -> str | None:
        """The attribute that the crew names, or else the one with the most of its skills among its values."""
        if not self.crew or self.crew["skills_by"] in self.attributes:
            return self.crew["skills_by"] if self.crew else None
        skills = {name.strip().casefold() for each in self.crew["operators"] for name in each.get("skills") or ()}
        fits = {
            name: len(skills & {str(value).strip().casefold() for value in values})
            for name, values in self.attributes.items()
        }
        return max(fits, key=fits.__getitem__) if any(fits.values()) else None
