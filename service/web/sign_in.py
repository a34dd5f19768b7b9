"""Signing in with a key, and out."""

import re

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from service.api import access
from service.api.context import backend
from service.web.language import _

pages = Blueprint("sign_in", __name__)

# A browser reads `//host` and `/\host` as another site, and drops tabs and line breaks before it looks.
_OWN_PATH = re.compile(r"/(?!/)[^\\\x00-\x1f\x7f]*")


@pages.get("/sign-in")
def show() -> ResponseReturnValue:
    keys = backend().settings.api_keys
    if not keys or access.is_signed_in(request, keys):
        return redirect(_destination(), 303)
    return render_template("sign_in.html", errors={})


@pages.post("/sign-in")
def enter() -> ResponseReturnValue:
    request.max_content_length = 2**16  # Anyone may send this.
    key = request.form.get("key", "").strip()
    if not access.is_key(key, backend().settings.api_keys):
        access.note_wrong_key()
        return render_template("sign_in.html", errors={"key": [_("This is not one of the service's keys.")]}), 403
    response = redirect(_destination(), 303)
    response.set_cookie(
        access.COOKIE,
        access.new_session(key),
        max_age=access.SESSION_SECONDS,
        path=url_for("history.show"),
        secure=request.is_secure or (request.origin or "").startswith("https://"),  # TLS may end at a proxy.
        httponly=True,
        samesite="Lax",
    )
    return response


@pages.post("/sign-out")
def leave() -> ResponseReturnValue:
    response = redirect(url_for(".show"), 303)
    response.delete_cookie(access.COOKIE, path=url_for("history.show"), httponly=True, samesite="Lax")
    response.headers["Clear-Site-Data"] = '"storage"'  # The workbench's unsaved drafts leave with the user.
    return response


def _destination() -> str:
    wanted = request.args.get("next", "")
    return request.script_root + (wanted if _OWN_PATH.fullmatch(wanted) else "/")
