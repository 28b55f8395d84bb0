"""Imports every module of ours, and all that they name in any library, however late they would.

Run inside a bundle: msa --run-script check_imports.py
"""

import ast
import pkgutil
import sys
from pathlib import Path


def _nodes(tree):
    for node in ast.iter_child_nodes(tree):
        if not (isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING")):
            yield node
            yield from _nodes(node)


def names_in(source):
    """What a module imports, and the attributes that it takes from libraries, which may load late."""
    nodes, libraries = list(_nodes(ast.parse(source))), {}
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{each.name}" for each in node.names)
        elif isinstance(node, ast.Import):
            for each in node.names:
                yield each.name
                top = each.name.partition(".")[0]
                if top not in sys.stdlib_module_names:  # whose attributes differ between systems
                    libraries[each.asname or top] = each.name if each.asname else top
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in libraries:
            yield f"{libraries[node.value.id]}.{node.attr}"


def _load(name):
    try:
        pkgutil.resolve_name(name)
    except AttributeError:
        __import__(name)  # for the cause, which resolve_name hides


def failures(package):
    sources = list(package.rglob("*.py"))
    assert sources, f"{package} has no source"
    names = {".".join(each.relative_to(package.parent).with_suffix("").parts) for each in sources}
    names.update(name for each in sources for name in names_in(each.read_bytes()))
    for name in sorted({each.removesuffix(".__init__") for each in names}):
        try:
            _load(name)
        except Exception as error:
            yield f"{name}: {error}"


if __name__ == "__main__":
    import msa_gui

    sys.exit("\n".join(failures(Path(msa_gui.__file__).parent)) or None)
