"""Pairs from a TOML manifest, each with its own options."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..errors import InputError
from ..options import Options, make_options
from ..read.limits import limit
from .files import Pair
from .operators import Plan, make_plan

MANIFEST_VERSION = 1
EXAMPLE = 'Each pair is a [[pair]] table with original = "a.qasm" and candidate = "b.qasm".'
PAIR_SETTINGS = Options._fields + Plan._fields


def read_manifest(path: str, overrides: Mapping[str, Any]) -> list[Pair]:
    """A pair's own settings win over `overrides`, which win over the manifest's [defaults]."""
    return [pair for pair, _ in read_manifest_lines(path, overrides)]


def read_manifest_lines(path: str, overrides: Mapping[str, Any]) -> list[tuple[Pair, int | None]]:
    """Each pair with the line of its table."""
    text, data = _load(path)
    folder = os.path.dirname(path)
    with _placed(path, None):
        tables, defaults = _outline(data)
    with _placed(path, next(iter(_lines(text, r"\[\s*defaults\s*\]")), None)):
        defaults = _settings(defaults, folder, PAIR_SETTINGS)
        split_settings(defaults)
    lines = _lines(text, r"\[\[\s*pair\s*\]\]")
    pairs: dict[str, tuple[Pair, int | None]] = {}
    for number, table in enumerate(tables):
        line = lines[number] if len(lines) == len(tables) else None
        with _placed(path, line):
            own = _settings(table, folder, ("name", "original", "candidate", *PAIR_SETTINGS))
            original, candidate = (_text(own, key) for key in ("original", "candidate"))
            name = _text(own, "name") if "name" in own else unused_name(candidate, pairs)
            if name in pairs:
                raise InputError(f"two pairs are named '{name}'", "Give each its own name.")
            options, plan = split_settings({**defaults, **overrides, **own})
            pair = Pair(name, os.path.join(folder, original), os.path.join(folder, candidate), options, plan)
            pairs[name] = pair, line
    return list(pairs.values())


def unused_name(name: str, taken: Mapping[str, object]) -> str:
    return next(new for n in range(1, len(taken) + 2) if (new := name if n == 1 else f"{name} ({n})") not in taken)


def _load(path: str) -> tuple[str, dict[str, Any]]:
    most = limit("BYTES") // 8
    try:
        with open(path, "rb") as file:
            raw = file.read(most + 1) if os.fstat(file.fileno()).st_size <= most else None
        if raw is None or len(raw) > most:
            remedy = "Give two folders, or one TOML file. A manifest may have an eighth of QCHECK_MAX_BYTES."
            raise InputError(f"this is too large for a manifest, at over {most:,} bytes", remedy, path)
        text = raw.decode("utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
        return text, tomllib.loads(text)
    except InputError:
        raise
    except IsADirectoryError:
        raise InputError("this is a folder, not a manifest", "Give two folders, or one TOML file.", path) from None
    except OSError as error:
        raise InputError(f"cannot read the manifest: {error.strerror}", "Check the path.", path) from None
    except UnicodeDecodeError:
        raise InputError("the manifest is not UTF-8 text", "Save it as UTF-8.", path) from None
    except (ValueError, RecursionError) as error:
        found = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error))
        if not found:
            raise InputError(f"this is not TOML: {error}", EXAMPLE, path) from None
        line, column = int(found[2]), int(found[3])
        shown = text.split("\n")[line - 1]
        raise InputError(f"this is not TOML: {found[1]}", EXAMPLE, path, line, column, shown) from None


def _outline(data: dict[str, Any]) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    version, tables, defaults = data.get("version", MANIFEST_VERSION), data.get("pair", []), data.get("defaults", {})
    if isinstance(version, bool) or not isinstance(version, int | float):
        raise InputError("the version must be a number, with no quotes", f"Write version = {MANIFEST_VERSION}.")
    if version != MANIFEST_VERSION:
        cause = f"this manifest has version {version!r}, and this qcheck reads version {MANIFEST_VERSION}"
        raise InputError(cause, f"Upgrade qcheck, or write version = {MANIFEST_VERSION}.")
    for key in sorted(data.keys() - {"version", "defaults", "pair"}):
        raise InputError(f"unknown key '{key}'", f"Options for every pair go under [defaults]. {EXAMPLE}")
    if not isinstance(defaults, dict):
        raise InputError("defaults must be a table", "Write [defaults], with the options below it.")
    if not tables or not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError("the manifest has no [[pair]] tables", EXAMPLE)
    return tables, defaults


def _lines(text: str, header: str) -> list[int]:
    return [number for number, line in enumerate(text.split("\n"), 1) if re.match(r"\s*" + header, line)]


@contextmanager
def _placed(path: str, line: int | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.remedy, path, line) from None


def _settings(table: dict[str, Any], folder: str, allowed: tuple[str, ...]) -> dict[str, Any]:
    settings = {key.replace("-", "_"): value for key, value in table.items()}
    for key in sorted(settings.keys() - allowed):
        from difflib import get_close_matches

        close = get_close_matches(key, allowed, 1)
        remedy = f"Did you mean '{close[0]}'?" if close else f"The keys are {', '.join(allowed)}."
        raise InputError(f"unknown key '{key}'", remedy)
    for key in settings.keys() & {"gate_set", "include_path"}:
        paths = getattr(make_options({key: settings[key]}), key)
        # A gate set's bare name, with no file of that name, is a shipped one.
        settings[key] = [
            path if key == "gate_set" and path.isalnum() and not os.path.exists(there) else there
            for path in paths
            for there in [os.path.join(folder, path)]
        ]
    return settings


def _text(settings: Mapping[str, Any], key: str) -> str:
    value = settings.get(key)
    if not isinstance(value, str) or not value or "\0" in value:
        raise InputError(f"this pair needs '{key}', as text", EXAMPLE)
    return value


def split_settings(settings: Mapping[str, Any]) -> tuple[Options, Plan | None]:
    """Mutants are made when `mutants` is given and is not 0."""
    options = make_options({key: settings[key] for key in Options._fields if key in settings})
    given = {key: settings[key] for key in Plan._fields if key in settings}
    if spared := given.get("mutants") in (0, "0"):
        del given["mutants"]
    plan = make_plan(given)
    return options, plan if not spared and given.keys() & {"mutants", "min_killed"} else None
