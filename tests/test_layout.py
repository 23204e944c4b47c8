"""A newcomer can find their way: folders are small and say what they hold, and a class's name means one thing."""

import ast
from collections import Counter, defaultdict

from tests.source import modules

MOST_MODULES = 16
# The doors have one module for each group of commands or pages, and the user's own words lead to it.
DOORS = ("cli", "pages")


def test_no_two_public_classes_share_a_name():
    homes = defaultdict(list)
    for path, tree in modules().items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(str(path))
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_no_folder_is_crowded():
    sizes = Counter(path.parent for path in modules() if not path.name.startswith("__"))
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES and folder.name not in DOORS} == {}


def test_every_package_says_what_belongs_in_it():
    assert [
        path for path, tree in modules().items() if path.name == "__init__.py" and not ast.get_docstring(tree)
    ] == []
