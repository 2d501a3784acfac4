"""Assembles the site, and writes only what has changed."""

import base64
import hashlib
import json
from contextlib import closing
from pathlib import Path

from build import assets, fetch, notices, packs
from build.cache import BuildError, digest, write
from build.compiler import Compiler

_SERVICE_WORKER = "service-worker.js"
_INTERPRETER = "pyodide/pyodide.asm.wasm"
_FIRST_DOWNLOADS = (_INTERPRETER, "python/common.pack", "python/page.pack", "python/app.pack")


def build(out: Path, *, lenient: bool = False) -> None:
    fetch.everything()
    with closing(Compiler()) as compiler:
        files = assets.web_files() | packs.python_files(compiler, lenient=lenient)
    files["licences.html"] = notices.page()
    _fill(files, "js/boot.js", "SIZES", {name: len(files[name]) for name in _FIRST_DOWNLOADS})
    lock = json.loads((fetch.node_modules() / "pyodide/pyodide-lock.json").read_bytes())
    _fill(files, "js/interpreter.js", "LOCK_FILE", {"info": lock["info"], "packages": {}})
    hashes = {name: integrity(files[name]) for name in sorted(files) if name != _SERVICE_WORKER}
    version = {"id": digest(*hashes, *hashes.values(), files[_SERVICE_WORKER]), "files": hashes}
    _fill(files, _SERVICE_WORKER, "VERSION", version)
    # Compressing this one for each request would hold up a first visit.
    files[f"{_INTERPRETER}.gz"] = packs.compress(files[_INTERPRETER])
    _publish(files, out)


def _fill(files: dict[str, bytes], script: str, name: str, value: object) -> None:
    before, after = files[script].split(f"const {name} = {{}};".encode())
    files[script] = before + f"const {name} = {json.dumps(value)};".encode() + after


def integrity(data: bytes) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(data).digest()).decode()


def _publish(files: dict[str, bytes], out: Path) -> None:
    if out.exists() and any(out.iterdir()) and not (out / "python").is_dir():
        raise BuildError(f"{out} holds something other than this site. Choose an empty folder.")
    # The service worker goes last: it tells open pages that the rest is there.
    for name in sorted(files, key=lambda name: (name == _SERVICE_WORKER, "python/" not in name)):
        path = out / name
        if not path.exists() or path.read_bytes() != files[name]:
            write(path, files[name])
    for path in out.rglob("*"):
        if path.is_file() and path.relative_to(out).as_posix() not in files:
            path.unlink()
