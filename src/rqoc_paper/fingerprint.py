"""What a stage's code is, as a hash that ignores comments, docstrings, layout and timestamps.

Snakemake does not see the modules that a job imports. Each rule therefore has, among its params, a hash of
the syntax trees of its import closure and of the versions of the numerical packages in it.
"""

import ast
import functools
import hashlib
import importlib.metadata
import io
import json
import sys
import tokenize
from collections.abc import Iterable, Iterator
from pathlib import Path

from rqoc_paper.project import SOURCE

# For each import that can change a result, the distributions behind it.
DEPENDENCIES = {
    "cvxpy": ("cvxpy", "clarabel", "scs"),
    "jinja2": ("jinja2",),
    "matplotlib": ("matplotlib", "pillow", "fonttools"),
    "numba": ("numba", "llvmlite"),
    "numpy": ("numpy",),
    "pandas": ("pandas",),
    "scipy": ("scipy", "numpy"),
    "sympy": ("sympy", "mpmath"),
}


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=repr).encode()).hexdigest()[:16]


@functools.cache
def code_fingerprint(*modules: str) -> str:
    reached = import_closure(modules)
    trees = {module: _parsed(module)[0] for module in reached if _path(module)}
    packages = {name for module in reached for name in DEPENDENCIES.get(module, ())}
    return digest(trees, versions(packages), sys.version_info[:2])


def notebook_fingerprint(path: Path) -> str:
    """Of its cells' text, which the executed copy shows, and of what they import."""
    cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(path.read_bytes())["cells"]]
    imports = {name for kind, source in cells if kind == "code" for name in _cell_imports(source)}
    return digest(cells, code_fingerprint(*sorted(imports)))


def rules_fingerprint(paths: Iterable[Path]) -> str:
    skipped = (tokenize.COMMENT, tokenize.NL, tokenize.NEWLINE, tokenize.INDENT, tokenize.DEDENT)
    files = (
        tokenize.generate_tokens(io.StringIO(path.read_text("utf-8")).readline) for path in sorted(paths)
    )
    return digest([token.string for tokens in files for token in tokens if token.type not in skipped])


def versions(distributions: Iterable[str]) -> dict[str, str]:
    return {name: _version(name) for name in sorted(distributions)}


def import_closure(modules: Iterable[str]) -> set[str]:
    reached: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module and module not in reached:
            reached.add(module)
            waiting += [module.rpartition(".")[0], *(_parsed(module)[1] if _path(module) else ())]
    return reached


_version = functools.cache(importlib.metadata.version)


@functools.cache
def _path(module: str) -> Path | None:
    base = SOURCE.joinpath(*module.split("."))
    # Listing the folder keeps a class from matching a module where file names ignore case.
    is_module = base.parent.is_dir() and f"{base.name}.py" in (path.name for path in base.parent.iterdir())
    return base.with_suffix(".py") if is_module else next(base.glob("__init__.py"), None)


@functools.cache
def _parsed(module: str) -> tuple[str, list[str]]:
    path = _path(module)
    assert path
    tree = ast.parse(path.read_bytes(), path)
    imports = list(_imports(tree, ".".join(path.relative_to(SOURCE).parent.parts)))
    return digest(ast.dump(tree)), imports


def _cell_imports(source: str) -> list[str]:
    python = "\n".join(line for line in source.splitlines() if not line.lstrip().startswith(("%", "!")))
    try:
        return list(_imports(ast.parse(python), ""))
    except SyntaxError:
        return []  # The notebook's own job will say what is wrong.


def _imports(node: ast.AST, package: str) -> Iterator[str]:
    """The modules that running this code may import. Docstrings are dropped from the tree on the way."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        parents = package.split(".")[: package.count(".") + 2 - node.level] if node.level else []
        module = ".".join([*parents, *filter(None, [node.module])])
        yield from (f"{module}.{alias.name}" for alias in node.names)
    elif not (isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and _has_idle_docstring(node):
            del node.body[0]
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.expr):
                yield from _imports(child, package)


def _has_idle_docstring(node: ast.Module | ast.ClassDef | ast.FunctionDef) -> bool:
    """A claim's docstring is not idle: it is the statement in the table."""
    is_claim = any(ast.unparse(each).startswith("claim(") for each in getattr(node, "decorator_list", ()))
    return ast.get_docstring(node) is not None and not is_claim
