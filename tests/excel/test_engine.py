"""The stand-in for Excel offers nothing that a desktop engine lacks."""

import ast
import re

import pytest

from nrpwf.excel.addin import XLWINGS_FOLDER
from tests.excel import engine


def implemented(source):
    """Members by class, with those that it inherits within the file. One that can be set also has name=."""
    classes = {}
    for kind in ast.parse((XLWINGS_FOLDER / source).read_text(encoding="utf-8")).body:
        if isinstance(kind, ast.ClassDef):
            members = set().union(*(classes.get(ast.unparse(base), ()) for base in kind.bases))
            for method in kind.body:
                if isinstance(method, ast.FunctionDef) and not isinstance(method.body[-1], ast.Raise):
                    is_setter = any(ast.unparse(each).endswith(".setter") for each in method.decorator_list)
                    members.add(method.name + "=" * is_setter)
            members.update(re.findall(r"self\.(\w+) = ", ast.unparse(kind)))
            classes[kind.name] = members
    return classes


@pytest.mark.parametrize("source", ["_xlwindows.py", "_xlmac.py"])
def test_every_member_is_in_the_desktop_engine(source):
    real = implemented(source)
    offered = {
        (kind.__name__, name + "=" * bool(getattr(member, "fset", None)))
        for kind in engine.Part.__subclasses__()
        for name, member in vars(kind).items()
        if not name.startswith("_")
    }
    assert len(offered) > 50
    assert {(kind, name) for kind, name in offered if name not in real[kind]} == set()
