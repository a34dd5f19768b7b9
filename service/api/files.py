"""A file from a request, and a file as an answer."""

import unicodedata
from typing import Any
from urllib.parse import quote

from flask import Response, request
from werkzeug.sansio.multipart import Data, Epilogue, Field, File, MultipartDecoder, NeedData

from service.api.context import raw_body
from service.operations.exports import SVG, Export
from service.schemas.loading import invalid

BINARY = {"type": "string", "format": "binary"}
TEXT = {"type": "string"}


def upload(description: str, *more: str) -> dict[str, Any]:
    """The request body of a route that takes a file, and in a multipart form the optional files `more`."""
    form = {"type": "object", "properties": dict.fromkeys(("file", *more), BINARY), "required": ["file"]}
    return {
        "required": True,
        "description": f"{description} The format is found from the content, whatever the media type.",
        "content": {"multipart/form-data": {"schema": form}, "application/octet-stream": {"schema": BINARY}},
    }


_NO_SCRIPTS = "default-src 'none'; sandbox"


def uploaded_files(*more: str) -> dict[str, tuple[bytes, str]]:
    """For `file` and those of `more` that were sent: the content, and the file's name where the request has one."""
    body = raw_body()
    if request.mimetype != "multipart/form-data":
        return {"file": (body, "")}
    try:
        return _parts(body, request.mimetype_params.get("boundary", ""), ("file", *more))
    except _Misplaced as error:
        raise invalid("", str(error)) from None
    except ValueError:
        raise invalid("", "the multipart body is damaged or cut off") from None


class _Misplaced(Exception):
    pass


def _parts(body: bytes, boundary: str, taken: tuple[str, ...]) -> dict[str, tuple[bytes, str]]:
    """Flask's own parser decodes a part that has no file name, and takes a damaged body for an empty one."""
    if not boundary:
        raise _Misplaced("the Content-Type multipart/form-data has no boundary: let the client set that header")
    decoder = MultipartDecoder(boundary.encode())
    decoder.receive_data(body)
    decoder.receive_data(None)
    parts: dict[str, tuple[list[bytes], str]] = {}
    pieces: list[bytes] = []
    while not isinstance(event := decoder.next_event(), Epilogue | NeedData):
        if isinstance(event, Data):
            pieces.append(event.data)
        elif isinstance(event, Field | File):
            if event.name not in taken or event.name in parts:
                names = " and ".join(f"`{name}`" for name in taken)
                raise _Misplaced(f"the form takes only {names}, once; options go in the query string")
            pieces = []
            parts[event.name] = pieces, event.filename if isinstance(event, File) else ""
    if "file" not in parts:
        raise _Misplaced("the form has no field `file`")
    return {field: (b"".join(content), name) for field, (content, name) in parts.items()}


def download(export: Export) -> Response:
    """A drawing is shown in place; any other file is saved."""
    response = Response(export.content, mimetype=export.media_type)
    name = export.file_name
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = "".join(char for char in plain if char.isalnum() or char in "-_.").lstrip("-.")
    header = f'{"inline" if export.media_type == SVG else "attachment"}; filename="{plain}"'
    response.headers["Content-Disposition"] = header + ("" if plain == name else f"; filename*=UTF-8''{quote(name)}")
    response.headers["Content-Security-Policy"] = _NO_SCRIPTS
    return response
