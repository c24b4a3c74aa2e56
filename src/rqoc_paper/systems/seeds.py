"""Seeds that follow from what a job is, so that adding a job changes no other."""

import hashlib
import json


def seed_for(root: int, *identity: str | float) -> int:
    return int.from_bytes(hashlib.sha256(json.dumps([root, *identity]).encode()).digest()[:4], "big")
