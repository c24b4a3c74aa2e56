"""`python -m rqoc_paper.snapshot`: publish RUN SNAPSHOT, verify RUN SNAPSHOT, or spread RUN RUN..."""

import argparse
import itertools
import sys
from pathlib import Path

from rqoc.model.errors import InputError
from rqoc_paper.snapshot.comparison import Difference, differences
from rqoc_paper.snapshot.publishing import publish, published

TABLES = "results/tables"


def verify(run: Path, snapshot: Path) -> None:
    if not published(snapshot, TABLES).is_dir():
        raise InputError(
            f"there is no snapshot in {published(snapshot, TABLES).resolve()}; publish one first"
        )
    compared = list(differences(published(snapshot, TABLES), run / TABLES))
    if moved := [each for each in compared if each.share > 1]:
        advice = "If that is intended, run ./reproduce publish."
        sys.exit("\n".join([f"{len(moved)} of {len(compared)} values moved:", *map(str, moved), advice]))
    print(f"All {len(compared)} values and verdicts agree with the snapshot.")


def spread(runs: list[Path]) -> None:
    """For each tolerance, the most of it that any two of the runs use."""
    worst: dict[tuple[str, str, str], Difference] = {}
    for first, second in itertools.combinations(runs, 2):
        for each in differences(first / TABLES, second / TABLES):
            key = each.table, each.column, str(each.tolerance)
            worst[key] = max(worst.get(key, each), each, key=lambda difference: difference.share)
    for each in sorted(worst.values(), key=lambda difference: -difference.share):
        print(f"{each.share:5.0%}  {each}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["publish", "verify", "spread"])
    parser.add_argument("folders", nargs="+", type=Path)
    options = parser.parse_args()
    if len(options.folders) < 2 or (options.action != "spread" and len(options.folders) > 2):
        parser.error(f"{options.action} takes two folders")
    try:
        if options.action == "publish":
            print(f"Published {publish(*options.folders)} files.")
        elif options.action == "verify":
            verify(*options.folders)
        else:
            spread(options.folders)
    except InputError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
