"""Bytecode for the browser's Python, which only that Python can make. Each module is kept."""

import base64
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from build.cache import BuildError, cached_bytes, digest, say
from build.fetch import node_modules
from build.tools import node

_HERE = Path(__file__).parent
_REPORT_EVERY = 250


@dataclass(frozen=True)
class Module:
    bytecode: bytes
    imports: list[str]
    late_imports: list[str]
    """Those inside functions."""


class Compiler:
    """Starts Pyodide under Node at the first module that is not in the cache."""

    def __init__(self) -> None:
        self._guest = _HERE / "compiler_guest.py"
        self._pyodide = node_modules() / "pyodide"
        self._identity = digest(
            self._guest.read_bytes(), (self._pyodide / "package.json").read_bytes()
        )
        self._process: subprocess.Popen[bytes] | None = None
        self._count = 0

    def close(self) -> None:
        if self._process:
            self._process.communicate()

    def compile(self, path: str, source: bytes, *, strip: bool) -> Module:
        """With ``strip``, docstrings and assertions are left out. Raises SyntaxError."""
        name = f"bytecode/{digest(self._identity, path, source, str(strip))}"
        imports, bytecode = cached_bytes(name, lambda: self._ask(path, source, strip)).split(
            b"\n", 1
        )
        return Module(bytecode, *json.loads(imports))

    def _ask(self, path: str, source: bytes, strip: bool) -> bytes:
        if self._process is None:
            command = [node(), _HERE / "compiler.mjs", self._pyodide / "pyodide.mjs", self._guest]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._process.stdin
        assert self._process.stdout
        request = {"path": path, "source": base64.b64encode(source).decode(), "optimize": 2 * strip}
        self._process.stdin.write(json.dumps(request).encode() + b"\n")
        self._process.stdin.flush()
        line = self._process.stdout.readline()
        if not line:
            raise BuildError(f"Pyodide stopped while compiling {path}.")
        reply = json.loads(line)
        if "error" in reply:
            raise SyntaxError(reply["error"])
        self._count += 1
        if self._count % _REPORT_EVERY == 0:
            say(f"Compiled {self._count} modules…")
        return json.dumps(reply["imports"]).encode() + b"\n" + base64.b64decode(reply["bytecode"])
