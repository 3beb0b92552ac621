"""The public surfaces of pnt.h and of the Python module, one fact a line. Run it to list the facts that are not yet released:

    PYTHONPATH=python python3 tests/native/surface.py
"""

import dataclasses
import inspect
import json
import subprocess
from pathlib import Path

import pnt

ROOT = Path(__file__).parents[2]
HEADER = ROOT / "src/Pnt.Native/include/pnt.h"


def header_facts(header=HEADER):
    line = ["clang", "-fsyntax-only", "-Xclang", "-ast-dump=json", "-x", "c", header]
    nodes = json.loads(subprocess.run(line, check=True, capture_output=True).stdout)["inner"]
    for before, node in zip(nodes, nodes[1:]):
        name = node.get("name", "")
        if node["kind"] == "EnumDecl":
            yield from (f"{constant['name']} = {_value(constant)}" for constant in _children(node, "EnumConstantDecl"))
        elif node["kind"] == "TypedefDecl" and name.startswith("pnt_") and before.get("completeDefinition"):
            fields = _children(before, "FieldDecl")
            yield from (f"{name} field {index:02}: {field['type']['qualType']} {field['name']}" for index, field in enumerate(fields))
            if fields[0]["name"] != "struct_size":
                yield f"{name} ends after {len(fields)} fields"
        elif node["kind"] in ("TypedefDecl", "FunctionDecl") and name.startswith("pnt_"):
            yield f"{name}: {node['type']['qualType']}"


def python_facts():
    for name in pnt.__all__:
        member = getattr(pnt, name)
        yield name
        if not (inspect.isclass(member) and issubclass(member, Warning)):
            yield from _parameters(name, member)
        if inspect.isclass(member):
            yield from (f"{name} is a {base.__name__}" for base in member.__mro__[1:-1])
            attributes = {*vars(member), *getattr(member, "__annotations__", ())}
            yield from (f"{name}.{attribute}" for attribute in attributes if not attribute.startswith("_"))


def _children(node, kind):
    return [child for child in node["inner"] if child["kind"] == kind]


def _value(node):
    return node["value"] if "value" in node else _value(node["inner"][0])


def _parameters(name, function):
    for index, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.VAR_KEYWORD:
            yield from (f"{name}({field.name}) optional keyword" for field in dataclasses.fields(pnt._flags.Flags))
        else:
            need = "required" if parameter.default is parameter.empty else "optional"
            yield f"{name}({parameter.name}) {need} {'keyword' if parameter.kind is parameter.KEYWORD_ONLY else f'argument {index}'}"


RECORDS = {ROOT / "src/Pnt.Native/Header": header_facts, ROOT / "python/Names": python_facts}


def recorded(stem, state):
    return set(Path(f"{stem}.{state}.txt").read_text().splitlines())


if __name__ == "__main__":
    for stem, facts in RECORDS.items():
        Path(f"{stem}.Unshipped.txt").write_text("".join(f"{fact}\n" for fact in sorted(set(facts()) - recorded(stem, "Shipped"))))
