"""Reading config.yaml, with errors that name the line and the key."""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pydantic
import yaml

from popmomentum.config.dataset import Config, Dataset
from popmomentum.errors import InputError, list_problems

CONFIG = "config.yaml"


class _Loader(yaml.SafeLoader):
    """Refuses repeated keys, and leaves NO (Norway) and ON (Ontario) as text."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(None, None, f'"{key.value}" is given twice', key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)

    def construct_flag(self, node: yaml.ScalarNode) -> bool | str:
        word = str(node.value).lower()
        return word == "true" if word in ("true", "false") else node.value

    def construct_number(self, node: yaml.ScalarNode) -> int | str:
        # YAML would turn the area code 010 into 8.
        return int(node.value) if re.fullmatch(r"[-+]?(0|[1-9][\d_]*)", node.value) else node.value


_Loader.add_constructor("tag:yaml.org,2002:bool", _Loader.construct_flag)
_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_number)


def load_config(*paths: Path, overrides: Mapping[str, Any] | None = None) -> Config:
    """Later files extend earlier ones. Of `overrides`, a dataset's own key holds for every dataset."""
    given: Any = {}
    trees = {}
    for path in paths:
        content, trees[path.name] = _read(path)
        given = _merged(given, {} if content is None else content)
    for key, value in (overrides or {}).items():
        setting = {key: _typed(value)}
        if key != "datasets" and isinstance(given, dict) and isinstance(given.get("datasets"), dict):
            setting = {"datasets": dict.fromkeys(given["datasets"], setting)}
        given = _merged(given, setting)

    def place(keys: list[Any]) -> str:
        if overrides and len(keys) > 2 and (keys[2] in overrides or _keys_in(overrides, tuple(keys)) == keys):
            return "--config"
        found = {name: _line_of(tree, keys) for name, tree in reversed(trees.items())}
        name = max(found, key=lambda name: found[name][0])
        return f"{name}, line {found[name][1]}"

    return parse_config(given, place)


def parse_config(given: Any, place: Callable[[list[Any]], str] = lambda _: "The module's config") -> Config:
    try:
        return Config.model_validate(given)
    except pydantic.ValidationError as error:
        problems = [f"{place(keys)}: {text}" for keys, text in _problems(error, given)]
        raise InputError(list_problems(problems)) from None


def _read(path: Path) -> tuple[Any, yaml.Node | None]:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. `popmomentum init DIR` starts a project.") from None
    try:
        return yaml.load(content, _Loader), yaml.compose(content, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path.name}{line}: {error.problem}.") from None
    except yaml.reader.ReaderError as error:
        line = f", line {len(content[: error.position + 1].splitlines())}"
        raise InputError(f"{path.name}{line}: this is not UTF-8 text. Save the file as UTF-8.") from None
    except ValueError as error:
        raise InputError(f"{path.name}: {error}. Put the value in quotes.") from None


def _merged(old: Any, new: Any) -> Any:
    if isinstance(old, dict) and isinstance(new, dict):
        return old | {key: _merged(old.get(key), value) for key, value in new.items()}
    return new


def _typed(value: Any) -> Any:
    """Snakemake leaves all that is nested in a `--config` value as text."""
    if isinstance(value, dict):
        return {key: _typed(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_typed, value))
    return parse_value(value) if isinstance(value, str) and re.fullmatch(r"[\w.+-]+", value) else value


def parse_dataset(given: dict[str, Any]) -> Dataset:
    """One dataset's settings from keyword arguments."""
    try:
        return Dataset.model_validate(given)
    except pydantic.ValidationError as error:
        raise InputError(list_problems([text for _, text in _problems(error, given)])) from None


def parse_value(text: str) -> Any:
    """One setting as it would stand in config.yaml; or the text itself, if that is not YAML."""
    try:
        return yaml.load(text, _Loader) if text != "-" else text
    except (yaml.YAMLError, ValueError):
        return text


def _problems(error: pydantic.ValidationError, given: Any) -> Iterator[tuple[list[Any], str]]:
    """One message for each place. Of a union's failures, those of the form that the user meant."""
    found = [(_keys_in(given, each["loc"]), each) for each in error.errors()]
    specific = [keys for keys, each in found if not each["type"].endswith(("_type", "_parsing"))]
    seen = []
    for keys, each in found:
        wrong_form = each["type"].endswith(("_type", "_parsing"))
        deeper = any(other[: len(keys)] == keys and other != keys for other, _ in found)
        if wrong_form and (keys in specific or deeper or keys in seen):
            continue
        seen.append(keys)
        text = each["msg"].removeprefix("Value error, ")
        if each["type"] == "missing":
            text = f'the key "{each["loc"][-1]}" is missing.'
        elif each["type"] != "value_error":
            text = "expected keys with values" if each["type"] in ("model_type", "dict_type") else text
            text = f"{text[0].lower()}{text[1:]}, not {each['input']!r}."
        unknown = re.match(r'unknown key "(.*?)"', text)
        place = ".".join(map(str, keys))
        yield [*keys, *(unknown.groups() if unknown else ())], f"{place}: {text}" if place else text


def _keys_in(given: Any, location: tuple[Any, ...]) -> list[Any]:
    """Pydantic's location without the names of union members."""
    keys = []
    for key in location:
        in_list = isinstance(given, list) and isinstance(key, int) and key < len(given)
        if in_list or (isinstance(given, dict) and key in given):
            keys.append(key)
            given = given[key]
    return keys


def _line_of(node: yaml.Node | None, keys: list[Any]) -> tuple[int, int]:
    """How many of the keys a file has, and the line of the last."""
    depth = line = 0
    for key in keys:
        if isinstance(node, yaml.SequenceNode) and isinstance(key, int):
            for item in node.value[key : key + 1]:
                node, depth, line = item, depth + 1, item.start_mark.line
        elif isinstance(node, yaml.MappingNode):
            for name, value in node.value:
                if name.value == str(key):
                    node, depth, line = value, depth + 1, name.start_mark.line
    return depth, line + 1
