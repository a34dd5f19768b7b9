"""Uploading a product: see the sheet with how it is read, correct that, then save."""

from service.web.upload.page import pages

__all__ = ["pages"]
