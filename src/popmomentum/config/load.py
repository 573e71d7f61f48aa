"""Reading config.yaml, with errors that name the line and the key."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pydantic
import yaml

from popmomentum.config.dataset import Config, Dataset
from popmomentum.errors import InputError, list_problems

CONFIG = "config.yaml"


class _Loader(yaml.SafeLoader):
    """A YAML loader that refuses repeated keys, and leaves NO (Norway) and ON (Ontario) as text."""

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
    """Return the config of some files, of which later ones extend earlier ones.

    `overrides` are the values of `--config`. Among them, a dataset's own key holds for every dataset.
    """
    settings: Any = {}
    trees = {}
    for path in paths:
        content, trees[path.name] = _read_yaml(path)
        settings = _merge(settings, {} if content is None else content)
    for key, value in (overrides or {}).items():
        override = {key: _parse_override(value)}
        if key != "datasets" and isinstance(settings, dict) and isinstance(settings.get("datasets"), dict):
            override = {"datasets": dict.fromkeys(settings["datasets"], override)}
        settings = _merge(settings, override)

    def locate(keys: list[Any]) -> str:
        """Return where a setting was given: in `--config`, or the last file that has most of its keys."""
        # The keys of a dataset's setting start with `datasets` and the dataset's name.
        if overrides and len(keys) > 2 and (keys[2] in overrides or _match_keys(overrides, keys) == keys):
            return "--config"
        matches = [(name, *_find_line(tree, keys)) for name, tree in reversed(trees.items())]
        name, _, line = max(matches, key=lambda match: match[1])
        return f"{name}, line {line}"

    return parse_config(settings, locate)


def parse_config(
    settings: Any, locate: Callable[[list[Any]], str] = lambda _: "The module's config"
) -> Config:
    """Return the config of some parsed YAML. `locate` says where a bad setting's keys were given."""
    try:
        return Config.model_validate(settings)
    except pydantic.ValidationError as error:
        problems = [f"{locate(keys)}: {text}" for keys, text in _describe_errors(error, settings)]
        raise InputError(list_problems(problems)) from None


def _read_yaml(path: Path) -> tuple[Any, yaml.Node | None]:
    """Return a file's content, and its tree of nodes, which know their lines."""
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


def _merge(old: Any, new: Any) -> Any:
    """Return two mappings merged at every depth. Any other new value replaces the old."""
    if isinstance(old, dict) and isinstance(new, dict):
        return old | {key: _merge(old.get(key), value) for key, value in new.items()}
    return new


def _parse_override(value: Any) -> Any:
    """Return a `--config` value with its numbers and flags parsed. Snakemake leaves nested ones as text."""
    if isinstance(value, dict):
        return {key: _parse_override(child) for key, child in value.items()}
    if isinstance(value, list):
        return list(map(_parse_override, value))
    if isinstance(value, str) and re.fullmatch(r"[\w.+-]+", value):
        return parse_value(value)
    return value


def parse_dataset(settings: dict[str, Any]) -> Dataset:
    """Return one dataset's settings from keyword arguments."""
    try:
        return Dataset.model_validate(settings)
    except pydantic.ValidationError as error:
        raise InputError(list_problems([text for _, text in _describe_errors(error, settings)])) from None


def format_value(value: Any) -> str:
    """Return a list or a mapping as YAML on one line, ready to paste into the config."""
    text = yaml.safe_dump(value, default_flow_style=True, allow_unicode=True, sort_keys=False, width=10**6)
    return str(text).strip()


def parse_value(text: str) -> Any:
    """Return one setting as it would be read from config.yaml; or the text itself, if that is not YAML."""
    if text == "-":  # which YAML would read as a list
        return text
    try:
        return yaml.load(text, _Loader)
    except (yaml.YAMLError, ValueError):
        return text


def _describe_errors(error: pydantic.ValidationError, settings: Any) -> Iterator[tuple[list[Any], str]]:
    """Yield the keys of each bad setting, and a message about it.

    Pydantic reports a failure for every member of a union. Keep those of the form that the user meant.
    """
    failures = [(_match_keys(settings, failure["loc"]), failure) for failure in error.errors()]
    in_right_form = [keys for keys, failure in failures if not _is_wrong_form(failure)]
    reported = []
    for keys, failure in failures:
        has_deeper_failure = any(other[: len(keys)] == keys and other != keys for other, _ in failures)
        if _is_wrong_form(failure) and (keys in in_right_form or has_deeper_failure or keys in reported):
            continue
        reported.append(keys)
        text = _describe_failure(failure)
        name = ".".join(map(str, keys))
        message = f"{name}: {text}" if name else text
        unknown_key = re.match(r'unknown key "(.*?)"', text)
        if unknown_key:
            yield [*keys, unknown_key[1]], message  # so that the line is the unknown key's own
        else:
            yield keys, message


def _is_wrong_form(failure: Mapping[str, Any]) -> bool:
    """Return whether a value failed by its type, such as text where a list was expected."""
    return failure["type"].endswith(("_type", "_parsing"))


def _describe_failure(failure: Mapping[str, Any]) -> str:
    if failure["type"] == "missing":
        return f'the key "{failure["loc"][-1]}" is missing.'
    text = failure["msg"].removeprefix("Value error, ")
    if failure["type"] == "value_error":  # from one of this package's validators
        return text
    if failure["type"] in ("model_type", "dict_type"):
        text = "expected keys with values"
    return f"{text[0].lower()}{text[1:]}, not {failure['input']!r}."


def _match_keys(settings: Any, location: Iterable[Any]) -> list[Any]:
    """Return the keys of a location that some settings have. Pydantic's also name members of unions."""
    keys = []
    for key in location:
        is_in_list = isinstance(settings, list) and isinstance(key, int) and key < len(settings)
        if is_in_list or (isinstance(settings, dict) and key in settings):
            keys.append(key)
            settings = settings[key]
    return keys


def _find_line(node: yaml.Node | None, keys: list[Any]) -> tuple[int, int]:
    """Return how many of the keys a file has, and the line of the last, from 1."""
    depth = line = 0
    for key in keys:
        if isinstance(node, yaml.SequenceNode) and isinstance(key, int):
            if 0 <= key < len(node.value):
                node = node.value[key]
                depth, line = depth + 1, node.start_mark.line
        elif isinstance(node, yaml.MappingNode):
            for name, value in node.value:
                if name.value == str(key):
                    node, depth, line = value, depth + 1, name.start_mark.line
    return depth, line + 1
