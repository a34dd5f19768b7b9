"""Swagger UI at /docs, from files that ship with the service. It and its document hold under any path prefix."""

import json
from typing import Any

from flask import Flask, Response, before_render_template, request, url_for
from flask_swagger_ui import get_swaggerui_blueprint

_DOCUMENT = "api-docs.openapi_json"


def install(app: Flask) -> None:
    # The default validator is a service on the internet.
    options = {"app_name": "Taktline API", "validatorUrl": None, "layout": "BaseLayout"}
    pages = get_swaggerui_blueprint("/docs", "/openapi.json", config=options)
    pages.context_processor(lambda: {"oauth_config_json": None})  # The app's templates allow no undefined name.
    app.register_blueprint(pages)
    app.add_url_rule("/docs", "swagger_ui.show")
    before_render_template.connect(_prefix_the_links, app)
    app.after_request(_name_the_server)


def _prefix_the_links(_: Flask, context: dict[str, Any], **__: Any) -> None:
    """The blueprint fixes its addresses when it is made, but a prefix comes with each request."""
    if "config_json" in context:
        context["base_url"] = f"{request.script_root}/docs"
        context["config_json"] = json.dumps(json.loads(context["config_json"]) | {"url": url_for(_DOCUMENT)})


def _name_the_server(response: Response) -> Response:
    if request.script_root and request.endpoint == _DOCUMENT and response.status_code == 200 and response.is_json:
        response.set_data(json.dumps(response.get_json() | {"servers": [{"url": request.script_root}]}, indent=2))
    return response
