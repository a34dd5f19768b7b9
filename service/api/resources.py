"""Every resource of the API, in the order of the OpenAPI document."""

from service.api import comparisons, evaluations, health, jobs, products

RESOURCES = tuple(module.routes for module in (jobs, comparisons, products, evaluations, health))
