"""From config files and overrides to checked settings."""

from collections.abc import Iterable, Mapping
from typing import Any

from rqoc.files.schema import Section, validated
from rqoc.files.yaml_file import read_yaml
from rqoc_paper.project import ROOT
from rqoc_paper.settings import Settings


def load_settings(layers: Iterable[tuple[str, Any]] = ()) -> Settings:
    """`config/config.yaml`, then each (source, values) laid over it. An error names its source."""
    merged: dict[str, Any] = {}
    for source, values in [("config/config.yaml", read_yaml(ROOT / "config/config.yaml")), *layers]:
        for key, value in (
            validated(Settings, values, source).model_dump(mode="json", exclude_unset=True).items()
        ):
            merged[key] = merged.get(key, {}) | value if isinstance(value, Mapping) else value
    return validated(Settings, merged, "config")


def parameter_rows(settings: Settings) -> list[dict[str, str]]:
    """Every parameter, with whether the paper gives it."""

    def rows(section: Section, prefix: str) -> Iterable[dict[str, str]]:
        for name, field in type(section).model_fields.items():
            value = getattr(section, name)
            if isinstance(value, Section):
                yield from rows(value, f"{name}.")
            elif isinstance(extra := field.json_schema_extra, dict):
                changed = extra["origin"] == "paper" and value != field.default
                origin = f"ours (the paper has {field.default})" if changed else str(extra["origin"])
                yield {
                    "key": prefix + name,
                    "value": _text(value),
                    "origin": origin,
                    "meaning": f"{field.description}",
                }

    return list(rows(settings, ""))


def _text(value: Any) -> str:
    if isinstance(value, Section):
        value = tuple(value.model_dump().values())
    if isinstance(value, tuple):
        return ", ".join(
            f"({_text(item)})" if isinstance(item, tuple | Section) else _text(item) for item in value
        )
    return f"{value:g}" if isinstance(value, float) else str(value)
