"""Checkouts as other people's machines make them. No Docker engine runs, so the Dockerfile's steps are replayed."""

import re
import shlex
import shutil
import stat
import subprocess
from pathlib import Path

from tests.support.servers import program

ROOT = Path(__file__).parents[2]
SCRIPT = "docker-entrypoint.sh"


def test_git_for_windows_leaves_line_feeds(tmp_path):
    git = [program("git"), "-c", "core.autocrlf=true", "-c", "core.safecrlf=false"]
    names = [SCRIPT, "Dockerfile", "Makefile", ".env.example", ".dockerignore"]
    for source in [*(ROOT / name for name in names), *ROOT.glob(".gitattributes")]:
        shutil.copy(source, tmp_path)
    for arguments in (["init", "--quiet"], ["add", "."], ["checkout-index", "--all", "--prefix=windows/"]):
        subprocess.run([*git, *arguments], cwd=tmp_path, check=True)
    assert [name for name in names if b"\r" in (tmp_path / "windows" / name).read_bytes()] == []


def test_the_image_gets_a_usable_script_from_a_checkout_with_crlf_and_umask_027(tmp_path):
    image = tmp_path / "image"
    image.mkdir()
    (tmp_path / SCRIPT).write_bytes((ROOT / SCRIPT).read_bytes().replace(b"\n", b"\r\n"))
    (tmp_path / SCRIPT).chmod(0o640)
    steps = (ROOT / "Dockerfile").read_text().replace("\\\n", "").replace("/opt/taktline", shlex.quote(str(image)))
    for kind, words in re.findall(rf"^(COPY|RUN) (?!sh )(.*{SCRIPT}.*)", steps, re.MULTILINE):
        subprocess.run(
            ["sh", "-ec", f"cp -p {words}" if kind == "COPY" else words], cwd=tmp_path, check=True, umask=0o27
        )
    assert (image / SCRIPT).stat().st_mode & stat.S_IROTH
    assert subprocess.check_output(["sh", image / SCRIPT, "echo", "started"]) == b"started\n"
