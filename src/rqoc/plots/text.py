"""Putting a user's words on a figure."""


def literal(text: str) -> str:
    """Text that matplotlib draws as typed: without this, a pair of dollar signs would start a formula."""
    return text.replace("$", r"\$")
