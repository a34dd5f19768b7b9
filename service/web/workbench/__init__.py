"""The plan editor and the task grid."""

from flask import Blueprint

pages = Blueprint("workbench", __name__)
