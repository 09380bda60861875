"""Print what Home Assistant's integrations would fetch for themselves; the tests run it with no network."""

import json
from pathlib import Path

import homeassistant
from homeassistant.const import Platform

base = Path(homeassistant.__file__).parent
todo = ["mqtt", "frontend", "backup", "marketplace", "recorder", "history", "logbook", *Platform]
seen: set[str] = set()
requirements: set[str] = set()
while todo:
    name = todo.pop()
    path = base / "components" / name / "manifest.json"
    if name not in seen and path.exists():
        seen.add(name)
        manifest = json.loads(path.read_text())
        requirements.update(manifest.get("requirements", []))
        todo += manifest.get("dependencies", []) + manifest.get("after_dependencies", [])
print("-c", base / "package_constraints.txt")
print(*sorted(requirements), sep="\n")
