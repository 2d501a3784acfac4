"""The Python side of the site: bytecode and data, in the packs that the interpreters load."""

import gzip
import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from build import translations
from build.cache import ROOT, BuildError, cached_bytes, cached_folder, digest, say
from build.compiler import Compiler
from build.slimming import SITE_PACKAGES, Files, Library

_OWN_PACKAGES = ("app", "pycore")
_NATIVE_ONLY = ("pycore/cli/", "pycore/site/")
_NOT_OWN_DATA = (".pyc", ".po", ".typed", ".md")


def python_files(compiler: Compiler, *, lenient: bool) -> Files:
    """With ``lenient``, a module with a syntax error fails when it is imported, not here."""
    own, imports = _own_code(compiler, lenient)
    own = {SITE_PACKAGES + path: data for path, data in (own | translations.catalogues()).items()}
    packs = _library_packs(compiler, imports) | {"app.pack": _pack(own)}
    return {f"python/{name}": data for name, data in packs.items()}


def _library_packs(compiler: Compiler, imports: set[str]) -> Files:
    """These change only with the build itself, or with what the app imports from libraries."""
    wanted = sorted(name for name in imports if name.partition(".")[0] not in _OWN_PACKAGES)
    recipe = [
        file.read_bytes() for path, file in _files_under(ROOT, ["build"]) if ".pyc" not in path
    ]

    def fill(folder: Path) -> None:
        say("Compiling and packing the libraries…")
        for name, files in Library(compiler).packs(wanted).items():
            (folder / f"{name}.pack").write_bytes(_pack(files))

    folder = cached_folder(f"library-{digest(*wanted, *recipe)}", fill)
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def _files_under(folder: Path, names: Iterable[str]) -> Iterator[tuple[str, Path]]:
    for name in names:
        for file in sorted((folder / name).rglob("*")):
            path = file.relative_to(folder).as_posix()
            if file.is_file() and "/." not in path and not path.startswith(_NATIVE_ONLY):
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
                imports.update(module.imports, module.late_imports)
        elif file.suffix not in _NOT_OWN_DATA:
            files[path] = file.read_bytes()
    return files, imports


def _pack(files: Files) -> bytes:
    """Gzip of a JSON line of {path: size}, then the files end to end.

    The browser unpacks that natively and uses it in place, whether or not the host compresses.
    """
    paths = sorted(files)
    index = json.dumps({path: len(files[path]) for path in paths}).encode()
    return compress(b"".join([index, b"\n", *(files[path] for path in paths)]))


def compress(data: bytes) -> bytes:
    return cached_bytes(f"packs/{digest(data)}", lambda: gzip.compress(data, 6, mtime=0))
