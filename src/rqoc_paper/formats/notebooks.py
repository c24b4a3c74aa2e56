"""A notebook opens with a heading and its figure's caption."""

import json
from pathlib import Path


def title_and_caption(notebook: Path) -> tuple[str, str]:
    cells = json.loads(notebook.read_bytes())["cells"]
    texts = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    title, _, caption = next(texts, notebook.stem).partition("\n")
    return title.lstrip("# "), " ".join(caption.split())
