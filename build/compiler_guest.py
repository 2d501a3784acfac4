"""Compiles one module and lists its imports. Runs in Pyodide, whose bytecode the site needs."""

import ast
import base64
import importlib.util
import json
import marshal
import warnings
from collections.abc import Iterator

_UNCHECKED_HEADER = importlib.util.MAGIC_NUMBER + b"\x01" + bytes(11)
_BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")


def answer(line: str) -> str:
    request = json.loads(line)
    path = request["path"]
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(base64.b64decode(request["source"]), path)
            code = compile(tree, path, "exec", dont_inherit=True, optimize=request["optimize"])
    except SyntaxError as error:
        return json.dumps({"error": f"{path}, line {error.lineno}: {error.msg}"})
    package = ".".join(path.split("/")[:-1])
    bytecode = base64.b64encode(_UNCHECKED_HEADER + marshal.dumps(code)).decode()
    imports = set(_imports(tree, package, late=False))
    now, later = (sorted(name for name, late in imports if late == kind) for kind in (False, True))
    return json.dumps({"bytecode": bytecode, "imports": [now, later]})


def _imports(node: ast.AST, package: str, late: bool) -> Iterator[tuple[str, bool]]:
    """Every name that may be a module that this code imports, and whether only a call does."""
    if isinstance(node, ast.Import):
        yield from ((alias.name, late) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        parents = package.split(".")
        parents = parents[: len(parents) + 1 - node.level] if node.level else []
        module = ".".join([*parents, *filter(None, [node.module])])
        yield from ((f"{module}.{alias.name}", late) for alias in node.names)
    late = late or isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
    for block in _BLOCKS:
        if block != "body" or not _never_runs(node):
            for child in getattr(node, block, ()):
                yield from _imports(child, package, late)


def _never_runs(node: ast.AST) -> bool:
    test = ast.unparse(node.test) if isinstance(node, ast.If) else ""
    return (test.endswith("TYPE_CHECKING") and " " not in test) or test == "__name__ == '__main__'"
