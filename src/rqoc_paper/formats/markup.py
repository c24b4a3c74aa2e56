"""Tables for people: rounded, as Markdown and as LaTeX."""

import re
import unicodedata
from collections.abc import Sequence

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"${character}$" for character in "<>|"},
    **{"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "ö": r"\"o", "–": "--", "[": "{[}", "]": "{]}"},
    **{"±": r"$\pm$", "·": r"$\cdot$", "×": r"$\times$", "†": r"$^\dagger$", "−": "$-$", "√": r"$\surd$"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "≈": r"$\approx$", "‖": r"$\|$", "→": r"$\to$", "Ū": r"$\bar U$"},
}
_LONG_TEXT = 28


def rounded(value: object) -> str:
    text = str(value)
    return f"{float(text):.5g}" if re.fullmatch(r"-?\d*\.\d+(e[-+]?\d+)?", text) else text


def markdown(columns: Sequence[str], cells: Sequence[Sequence[str]]) -> str:
    def line(texts: Sequence[str]) -> str:
        return (
            "| " + " | ".join(re.sub(r"([\\`*\[\]<>|$]|\b_|_\b)", r"\\\1", text) for text in texts) + " |\n"
        )

    return line(columns) + "|---" * len(columns) + "|\n" + "".join(map(line, cells))


def latex(columns: Sequence[str], cells: Sequence[Sequence[str]]) -> str:
    """A longtable that fits the line: columns of prose share the width, and others keep their own."""
    lengths = [max(map(len, column)) for column in zip(columns, *cells, strict=True)]
    weights = [length**0.5 for length in lengths]
    wraps = sum(lengths) > 4 * _LONG_TEXT
    widths = (rf"p{{\dimexpr{weight / sum(weights):.3f}\linewidth-2\tabcolsep}}" for weight in weights)
    layout = "".join(widths) if wraps else "l" * len(columns)

    def line(texts: Sequence[str]) -> str:
        return " & ".join("".join(map(_latex_character, text)) for text in texts) + " \\\\\n"

    head = f"% Needs \\usepackage{{longtable}}.\n\\begin{{longtable}}{{{layout}}}\n\\hline\n"
    return (
        head
        + line(columns)
        + "\\hline\n\\endhead\n"
        + "".join(map(line, cells))
        + "\\hline\n\\end{longtable}\n"
    )


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    name = unicodedata.name(character, "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        letter = greek[2].lower().replace("lamda", "lambda")
        return f"$\\{letter if greek[1] == 'SMALL' else letter.title()}$"
    if name.startswith(("SUPERSCRIPT", "SUBSCRIPT")):
        plain = unicodedata.normalize("NFKC", character).replace("−", "-")
        return f"${'^' if name.startswith('SUPER') else '_'}{{{plain}}}$"
    return character
