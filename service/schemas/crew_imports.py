"""The query and the answer of a skill matrix's import."""

from marshmallow import fields

from balancing.formats import CREW_OPTION_CHOICES, CREW_OPTION_HELP
from service.schemas.answers import CrewSchema
from service.schemas.fields import Choice, StoredId, Strict, Text, about
from service.schemas.imports import DRY_RUN
from service.schemas.results import Answer, Integer, Many, MessageSchema, Moment, One, String

CrewImportQuery = Strict.from_dict(
    {
        "name": Text(metadata=about("The crew's name.")),
        "skills_by": Text(metadata=about("The attribute whose values head the columns.")),
        "product_id": StoredId(metadata=about("The headers are matched with its tasks or its attributes.")),
        **{
            name: Choice(CREW_OPTION_CHOICES[name], metadata=about(words))
            if name in CREW_OPTION_CHOICES
            else Text(metadata=about(words))
            for name, words in CREW_OPTION_HELP.items()
        },
        "dry_run": DRY_RUN,
    },
    name="CrewImportQuery",
)


class CrewReadingSchema(Answer):
    mapping = fields.Dict(required=True, metadata=about("The parameters that read the file in this way."))
    skipped = fields.List(fields.String(), required=True, metadata=about("What was not read as a person, and why."))


class ImportedCrewSchema(CrewSchema):
    warnings = fields.List(fields.String(), required=True)
    warning_details = Many(MessageSchema)
    read = One(CrewReadingSchema, metadata=about("How the file was read."))


class CrewDryRunSchema(ImportedCrewSchema):
    id = String(allow_none=True, metadata=about("Null, like `revision` and the times of day: nothing was stored."))
    revision = Integer(allow_none=True)
    created_at = Moment(allow_none=True)
    updated_at = Moment(allow_none=True)
