"""/api/v1/crews"""

from typing import Any

from flask import Response, jsonify

from balancing.formats import CREW_OPTION_HELP, CrewOptions
from service.api.context import backend, created, json_body, listing, no_content
from service.api.files import upload, uploaded_files
from service.api.revisions import IF_MATCH, expected_revisions, tagged
from service.api.routing import Resource
from service.operations import crews
from service.schemas.answers import CrewPageSchema, CrewSchema
from service.schemas.crew_imports import CrewDryRunSchema, CrewImportQuery, ImportedCrewSchema
from service.schemas.crews import CrewInputSchema
from service.schemas.queries import PageQuery

routes = Resource("crews", "Operators, with their speeds and skills.")

_EXAMPLE = {
    "name": "Early shift",
    "skills_by": "Machine",
    "operators": [{"name": "A", "skills": {"Overlock": 1.1, "Iron": 1}}, {"name": "B", "skills": {"Iron": 0.8}}],
}


@routes.route("POST", "/crews", 201, CrewSchema, body=CrewInputSchema, example=_EXAMPLE)
def create_crew() -> Response:
    """Store a crew

    The example is made up.
    """
    crew = crews.create_crew(backend(), json_body())
    return tagged(crew, created(crew, 201, "crews"))


@routes.route(
    "POST",
    "/crews/import",
    201,
    ImportedCrewSchema,
    query=CrewImportQuery,
    errors=[413],
    requestBody=upload("CSV, TSV, xlsx, xls or ods."),
    responses={200: {"description": "A dry run.", "content": {"application/json": {"schema": CrewDryRunSchema}}}},
)
def import_crew(**query: Any) -> Response:
    """Store a crew from a skill matrix

    It has people down the side, machine types or tasks across, and percentages, factors, times or ticks in its cells.
    """
    data, file_name = uploaded_files()["file"]
    options = CrewOptions(**{name: query.pop(name, None) for name in CREW_OPTION_HELP})
    crew = crews.import_crew(backend(), data, options, file_name=file_name, **query)
    return jsonify(crew) if query["dry_run"] else tagged(crew, created(crew, 201, "crews"))


@routes.route("GET", "/crews", 200, CrewPageSchema, query=PageQuery)
def list_crews(**query: Any) -> Response:
    """List the crews, newest first and without their operators"""
    return listing(crews.list_crews(backend(), **query))


@routes.route("GET", "/crews/<id:crew_id>", 200, CrewSchema)
def get_crew(crew_id: str) -> Response:
    """Read a crew

    The header `ETag` names its revision.
    """
    return tagged(crews.get_crew(backend(), crew_id))


@routes.route(
    "PUT",
    "/crews/<id:crew_id>",
    200,
    CrewSchema,
    body=CrewInputSchema,
    errors=[412],
    parameters=[IF_MATCH],
    example=_EXAMPLE,
)
def replace_crew(crew_id: str) -> Response:
    """Change a crew

    Jobs keep the crew that they were sent with.
    """
    return tagged(crews.replace_crew(backend(), crew_id, json_body(), expected_revisions()))


@routes.route("DELETE", "/crews/<id:crew_id>", 204, None, errors=[412], parameters=[IF_MATCH])
def delete_crew(crew_id: str) -> Response:
    """Delete a crew

    Its jobs and their results stay as they are.
    """
    crews.delete_crew(backend(), crew_id, expected_revisions())
    return no_content()
