"""Assembles the site, and writes only what has changed."""

import base64
import hashlib
import json
from contextlib import closing
from pathlib import Path

from build import assets, packs
from build.cache import BuildError, digest, write
from build.compiler import Compiler

_SERVICE_WORKER = "service-worker.js"


def build(out: Path, *, lenient: bool = False) -> None:
    with closing(Compiler()) as compiler:
        files = assets.web_files() | packs.python_files(compiler, lenient=lenient)
    sizes = {name: len(data) for name, data in files.items() if name.startswith(("py", "js/v"))}
    files["js/boot.js"] = _fill(files["js/boot.js"], "SIZES", sizes)
    _publish(files, out)


def _fill(script: bytes, name: str, value: object) -> bytes:
    blank = f"const {name} = {{}};".encode()
    assert blank in script
    return script.replace(blank, f"const {name} = {json.dumps(value, sort_keys=True)};".encode())


def _integrity(data: bytes) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(data).digest()).decode()


def _publish(files: dict[str, bytes], out: Path) -> None:
    if out.exists() and any(out.iterdir()) and not (out / "python").is_dir():
        raise BuildError(f"{out} holds something other than this site. Choose an empty folder.")
    for name, data in files.items():
        path = out / name
        if not path.exists() or path.read_bytes() != data:
            write(path, data)
    for path in out.rglob("*"):
        if path.is_file() and path.relative_to(out).as_posix() not in files:
            path.unlink()
