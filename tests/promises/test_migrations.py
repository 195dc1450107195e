"""A released migration's effect never changes, so none may lean on code that does."""

import ast
from pathlib import Path

MIGRATIONS = Path(__file__).parents[2] / "migrations"


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            # The migrations are installed inside the package, so a relative import is of it too.
            yield "microwaveprop" if node.level else node.module.partition(".")[0]


def test_no_migration_imports_the_package():
    imports = {path.name: set(imported_packages(path)) for path in MIGRATIONS.rglob("*.py")}
    assert "alembic" in imports["r0008_duct_chance.py"]
    assert [name for name, found in imports.items() if found & {"microwaveprop", "workers"}] == []
