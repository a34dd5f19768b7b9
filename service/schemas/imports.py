"""The query and the answer of an import."""

from typing import Any

from marshmallow import fields

from balancing.formats import MAX_NAME_LENGTH, OPTION_CHOICES, OPTION_HELP, REPEATED_OPTIONS
from balancing.formats.options import MAX_OPTION_LENGTHS, MAX_REPEATS
from balancing.times import TIME_UNITS
from service.schemas.answers import ProductSchema
from service.schemas.fields import Choice, Items, Strict, Text, about
from service.schemas.results import Answer, Integer, Many, MessageSchema, Moment, One, Real, String, one_of


def _option(name: str, words: str) -> "fields.Field[Any]":
    if name in OPTION_CHOICES:
        return Choice(OPTION_CHOICES[name], metadata=about(words))
    if name in REPEATED_OPTIONS:
        return Items(Text(), most=MAX_REPEATS, metadata=about(f"{words} May be repeated."))
    return Text(MAX_OPTION_LENGTHS.get(name, MAX_NAME_LENGTH), metadata=about(words))


_OPTIONS = {name: _option(name, words) for name, words in OPTION_HELP.items()}
DRY_RUN = fields.Boolean(
    load_default=False,
    error_messages={"invalid": "must be true or false"},
    metadata=about("Read the file, answer with 200, and store nothing."),
)
ImportQuery = Strict.from_dict({**_OPTIONS, "dry_run": DRY_RUN}, name="ImportQuery")


class ReadingSchema(Answer):
    format = one_of(("csv", "xlsx", "xls", "ods", "json", "alb", "in2"))
    encoding = String(allow_none=True)
    delimiter = String(allow_none=True)
    sheet = String(allow_none=True)
    header_row = Integer(allow_none=True)
    columns = fields.Dict(
        fields.String(), fields.String(), required=True, metadata=about("The header that gave `id`, `time` and so on.")
    )
    precedences = String(allow_none=True, metadata=about("Where they came from, in words."))
    time_unit = one_of(TIME_UNITS)
    time_unit_from = one_of(("option", "file", "default"))
    cycle_time = Real(allow_none=True, metadata=about("The file's own."))
    skipped = fields.List(fields.String(), required=True, metadata=about("What was not read as a task, and why."))
    mapping = fields.Dict(
        required=True,
        metadata=about("The parameters that were given or guessed. Sent back, they read the file in the same way."),
    )


class ImportedProductSchema(ProductSchema):
    warnings = fields.List(fields.String(), required=True)
    warning_details = Many(MessageSchema, metadata=about("The same warnings, with their codes and places."))
    read = One(ReadingSchema, metadata=about("How the file was read."))


class DryRunSchema(ImportedProductSchema):
    id = String(allow_none=True, metadata=about("Null, like `revision` and the times of day: nothing was stored."))
    revision = Integer(allow_none=True)
    created_at = Moment(allow_none=True)
    updated_at = Moment(allow_none=True)
