"""The Python side of the site: bytecode and data, slimmed, in the packs that interpreters load."""

import gzip
import io
import json
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from build import fetch, slimming, translations
from build.cache import ROOT, BuildError, cached_bytes, digest, say
from build.compiler import Compiler

Files = dict[str, bytes]

_OWN_PACKAGES = ("app", "pycore")
_NOT_OWN_DATA = (".pyc", ".po", ".typed", ".md")


def python_files(compiler: Compiler, *, lenient: bool) -> Files:
    """With ``lenient``, a module with a syntax error fails when it is imported, not here."""
    own, imports = _own_code(compiler, lenient)
    packs: dict[str, Files] = {name: {} for name in slimming.PACKS}
    for path, data in _libraries(compiler, imports).items():
        packs[slimming.pack_of(path)][path] = data
    packs["app"] = own | translations.catalogues()
    return {
        "python/stdlib.zip": _standard_library(compiler),
        **{f"python/{name}.pack": _pack(files) for name, files in packs.items()},
    }


def _files_under(folder: Path, names: Iterable[str]) -> Iterator[tuple[str, Path]]:
    for name in names:
        for file in sorted((folder / name).rglob("*")):
            path = file.relative_to(folder).as_posix()
            if file.is_file() and "/." not in path and not path.startswith("pycore/site/"):
                yield path, file


def _own_code(compiler: Compiler, lenient: bool) -> tuple[Files, set[str]]:
    files: Files = {}
    imports: set[str] = set()
    for path, file in _files_under(ROOT, _OWN_PACKAGES):
        if file.suffix == ".py":
            try:
                module = compiler.compile(path, file.read_bytes(), strip=False)
            except SyntaxError as error:
                if not lenient:
                    raise BuildError(str(error)) from error
                say(f"Warning: {error}")
                files[path] = file.read_bytes()
            else:
                files[f"{path}c"] = module.bytecode
                imports.update(module.imports)
        elif file.suffix not in _NOT_OWN_DATA:
            files[path] = file.read_bytes()
    return files, imports


def _libraries(compiler: Compiler, imports: set[str]) -> Files:
    """Whatever the app's imports can reach in the third-party packages."""
    folders = (fetch.pure_packages(), fetch.binary_packages(), ROOT / "build" / "stand_ins")
    available = slimming.inventory(*folders)
    files: Files = {}

    def add(path: str) -> tuple[str, ...]:
        data = available[path].read_bytes()
        if not path.endswith(".py"):
            files[path] = data
            return ()
        module = compiler.compile(path, data, strip=True)
        files[f"{path}c"] = module.bytecode
        return module.imports

    slimming.follow_imports(imports, available, add)
    return files


def _standard_library(compiler: Compiler) -> bytes:
    with zipfile.ZipFile(fetch.node_modules() / "pyodide/python_stdlib.zip") as stock:
        files = {
            f"{path}c": compiler.compile(path, stock.read(path), strip=True).bytecode
            for path in stock.namelist()
            if slimming.keeps_standard(path)
        }

    def archive() -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as slim:
            for path, data in files.items():
                slim.writestr(zipfile.ZipInfo(path), data, zipfile.ZIP_DEFLATED)
        return buffer.getvalue()

    return cached_bytes(f"packs/{digest(*files, *files.values())}", archive)


def _pack(files: Files) -> bytes:
    """Gzip of a JSON line of {path: size}, then the files end to end.

    The browser unpacks that natively and uses it in place, whether or not the host compresses.
    """
    paths = sorted(files)
    index = json.dumps({path: len(files[path]) for path in paths}).encode()
    body = b"".join([index, b"\n", *(files[path] for path in paths)])
    return cached_bytes(f"packs/{digest(body)}", lambda: gzip.compress(body, 6, mtime=0))
