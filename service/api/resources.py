"""Every resource of the API, in the order of the OpenAPI document."""

from service.api import comparisons, crews, evaluations, health, jobs, products, standards

RESOURCES = tuple(module.routes for module in (jobs, comparisons, products, standards, crews, evaluations, health))
