"""Putting a user's words on a figure."""

_LONGEST_LABEL = 14


def literal(text: str) -> str:
    """Text that matplotlib draws as typed: without this, a pair of dollar signs would start a formula."""
    return text.replace("$", r"\$")


def label(name: str, unit: str | None, separator: str) -> str:
    """For an axis: a name and its unit, each cut to a length that fits."""

    def short(text: str) -> str:
        return literal(text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…")

    return f"{short(name)}{separator}({short('µs' if unit == 'us' else unit)})" if unit else short(name)
