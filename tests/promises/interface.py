"""An interface as plain statements, so that one version's can be a subset of another's."""

import dataclasses
import enum
import inspect
import re
from collections import defaultdict

import typer

POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
NAMED = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


class Interface:
    def __init__(self):
        self.offers = defaultdict(set)  # by subject; these may only grow
        self.demands = {}  # what each command, route or function must be given; may only shrink

    def add_command(self, name, command):
        offers, demands = self.offers["commands"], self.demands.setdefault(name, [])
        context = typer.Context(command, **command.context_settings)
        offers.add(name)
        if context.ignore_unknown_options:
            offers.add(f"{name} takes negative coordinates")
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for each in command.get_params(context):
            if each in arguments:
                spellings = [f"argument {arguments.index(each) + 1} ({each.name})"]
            else:
                kind = "" if each.is_flag else " VALUE"
                spellings = [flag + kind for flag in (*each.opts, *each.secondary_opts)]
            for spelling in spellings:
                offers.add(f"{name} {spelling}")
                offers.update(f"{name} {spelling} = {c}" for c in _choices(each, context))
                if each.multiple or each.nargs == -1:
                    offers.add(f"{name} {spelling} repeats")
            if each.required:
                demands.append(spellings[0])
        if hasattr(command, "list_commands"):
            for child in command.list_commands(context):
                self.add_command(f"{name} {child}", command.get_command(context, child))

    def add_routes(self, openapi):
        offers, schemas = self.offers["routes"], openapi["components"]["schemas"]
        for path, methods in openapi["paths"].items():
            for method, operation in methods.items():
                route = f"{method.upper()} {path}"
                offers.add(route)
                self.demands[route] = []
                for each in operation.get("parameters", ()):
                    name = f"{each['in']} parameter {each['name']}"
                    offers.add(f"{route} {name}")
                    offers.update(_in_schema(f"{route} {name}", each["schema"], schemas))
                    if each.get("required"):
                        self.demands[route].append(name)
                for content in operation.get("requestBody", {}).get("content", {}).values():
                    body = content["schema"]
                    offers.update(_in_schema(f"{route} body", body, schemas))
                    self.demands[route] += [
                        f"body.{key}" for key in _resolved(body, schemas).get("required", ())
                    ]
                for status, reply in operation["responses"].items():
                    for media, content in reply.get("content", {}).items():
                        name = f"{route} {status} {media}"
                        offers.add(name)
                        keys = _in_schema(f"{name} ", content.get("schema", {}), schemas)
                        self.offers["json"].update(keys)

    def add_json(self, name, value):
        self.offers["json"].add(name)
        if isinstance(value, dict):
            for key, inner in value.items():
                self.add_json(f"{name}.{key}", inner)
        elif isinstance(value, list):
            for inner in value:
                self.add_json(f"{name}[]", inner)

    def add_netcdf(self, dataset):
        offers = self.offers["netcdf"]
        offers.update(f"attribute {name}" for name in dataset.ncattrs())
        for name, variable in dataset.variables.items():
            offers.add(f"{name}({', '.join(variable.dimensions)})")
            offers.update(f"{name}:{attribute}" for attribute in variable.ncattrs())

    def add_python(self, name, thing):
        offers = self.offers["python"]
        offers.add(name)
        if isinstance(thing, enum.EnumType):
            offers.update(f"{name}.{member.name} = {member.value!r}" for member in thing)
        elif inspect.isclass(thing) and issubclass(thing, Exception):
            offers.update(f"{name} is a {base.__name__}" for base in thing.__mro__)
        elif inspect.isclass(thing):
            self._add_signature(name, thing)
            self._add_members(name, thing)
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            offers.update(f"{name} field {at} is {f.name}" for at, f in enumerate(fields, 1))
        elif callable(thing):
            self._add_signature(name, thing)
        else:
            offers.update(f"{name} holds {getattr(each, 'name', each)}" for each in thing)

    def add_returned(self, name, value):
        self._add_members(name, type(value))
        attributes = [each for each in getattr(value, "__dict__", ()) if not each.startswith("_")]
        self.offers["python"].update(f"{name}.{each}" for each in attributes)

    def _add_members(self, name, kind):
        own = [base for base in kind.__mro__ if base.__module__.startswith("microwaveprop")]
        for member in {member for base in own for member in vars(base)}:
            if member.startswith("_") and member not in ("__enter__", "__exit__"):
                continue
            self.offers["python"].add(f"{name}.{member}")
            if inspect.isroutine(method := getattr(kind, member, None)):
                self._add_signature(f"{name}.{member}", method)

    def _add_signature(self, name, function):
        offers, self.demands[name] = self.offers["python"], []
        for at, each in enumerate(inspect.signature(function).parameters.values(), 1):
            if each.kind in POSITIONAL:
                offers.add(f"{name}() takes {each.name} in place {at}")
            if each.kind in NAMED:
                offers.add(f"{name}() takes {each.name} by name")
            if each.kind not in POSITIONAL + NAMED:
                offers.add(f"{name}() takes {each.kind.description} arguments")
            elif each.default is each.empty:
                self.demands[name].append(each.name)


def _choices(parameter, context):
    """An option's, from its help, as in `--mode <cw|ssb|fm>`."""
    if parameter.param_type_name == "argument":
        return []
    usage, _ = parameter.get_help_record(context) or ("", "")
    listed = re.search(r"[\w-]+(\|[\w-]+)+", usage)
    return listed[0].split("|") if listed else []


def _resolved(schema, schemas):
    return schemas[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _in_schema(name, schema, schemas):
    """The key paths and the choices in a JSON schema, whatever its models are called."""
    schema = _resolved(schema, schemas)
    for choice in schema.get("enum", ()):
        yield f"{name} = {choice}"
    for key, inner in schema.get("properties", {}).items():
        yield f"{name}.{key}"
        yield from _in_schema(f"{name}.{key}", inner, schemas)
    for word in ("anyOf", "oneOf", "allOf"):
        for inner in schema.get(word, ()):
            yield from _in_schema(name, inner, schemas)
    for word, mark in (("items", "[]"), ("additionalProperties", ".*")):
        if isinstance(schema.get(word), dict):
            yield from _in_schema(name + mark, schema[word], schemas)
