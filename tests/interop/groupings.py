"""Reports as JSON the levels, groups, systems and rooms that specklepy finds in a bundle or in proxies.

With --write, has specklepy make a bundle that has all of them.
"""

import argparse
import json
import warnings
from collections.abc import Iterable
from pathlib import Path

from read_with_specklepy import listed, load
from specklepy.bundle import BundleBuilder, Model, Producer
from specklepy.bundle.builder import BundleObject
from specklepy.bundle.bundle_reader import read_bundle
from specklepy.bundle.model import ModelObject
from specklepy.bundle.spec import Level
from specklepy.logging import metrics
from specklepy.objects.base import Base
from specklepy.objects.geometry import Mesh
from specklepy.objects.proxies import GroupProxy, LevelProxy, SystemProxy

# The names of the objects in each level, group or room, by its name.
Members = dict[str, list[str]]


def write_house(folder: Path) -> None:
    builder = BundleBuilder(Producer("scadkit-interop", "1"), "m", str(folder))
    layer = builder.get_or_add_container_path(["House"], "Layer")

    def add(name: str) -> BundleObject:
        item = builder.get_or_add_object(name).set_properties({"mark": name.upper()}, name=name)
        item.collection = layer
        x = float(len(builder.objects))
        item.add_geometry(Mesh(vertices=[x, 0, 0, x + 1, 0, 0, x, 1, 0], faces=[3, 0, 1, 2], units="m"))
        return item

    kitchen, wall, table, chair, lamp, pipe = map(add, ("kitchen", "wall", "table", "chair", "lamp", "pipe"))
    ground = builder.get_or_add_level("ground", Level(0.0, "Ground"))
    for item in (kitchen, wall, table, chair):
        item.level = ground
    lamp.level = builder.get_or_add_level("upper", Level(2.75, "Upper"))
    builder.get_or_add_level("roof", Level(5.5, "Roof"))

    furniture = builder.get_or_add_semantic_container("furniture", "Furniture", None, "Group")
    dining = builder.get_or_add_semantic_container("dining", "Dining", furniture, "Group")
    lamp.add_to_group(furniture)
    for item in (table, chair):
        item.add_to_group(dining)
        item.room = kitchen
    wall.bounds(kitchen)
    pipe.add_to_system(builder.get_or_add_semantic_container("water", "Water", None, "MEP System"))
    builder.build()


def gather(pairs: Iterable[tuple[str, str]]) -> Members:
    members: Members = {}
    for owner, name in sorted(pairs):
        members.setdefault(owner, []).append(name)
    return members


def survey_bundle(folder: Path) -> dict[str, Members]:
    model = Model("", "", "", str(folder), [], read_bundle(str(folder)))

    def name(item: ModelObject) -> str:
        return item.name or item.application_id

    return {
        "levels": {
            f"{level.name} at {level.fields.elevation:g}": sorted(map(name, level.objects))
            for level in model.levels
        },
        "groups": gather(("/".join(group.path), name(it)) for it in model.objects for group in it.groups),
        "systems": gather((system.name or "", name(it)) for it in model.objects for system in it.systems),
        "rooms": gather((name(it.room), name(it)) for it in model.objects if it.room),
        "bounds": gather((name(room), name(it)) for it in model.objects for room in it.bounds_rooms),
    }


def survey_proxies(root: Base) -> dict[str, Members]:
    """Only proxies that specklepy knows by their type count. Objects go by their application ids."""
    properties = {}
    pending = [root]
    while pending:
        item = pending.pop()
        properties[item.applicationId] = getattr(item, "properties", None) or {}
        pending += listed(item, "elements")
    return {
        "levels": {
            f"{it.value.name} at {it.value.elevation:g}": sorted(it.objects)
            for it in root.levelProxies
            if isinstance(it, LevelProxy)
        },
        "groups": {it.name: sorted(it.objects) for it in root.groupProxies if isinstance(it, GroupProxy)},
        "systems": {it.name: sorted(it.objects) for it in root.systemProxies if isinstance(it, SystemProxy)},
        "rooms": gather(
            (own["roomApplicationId"], name) for name, own in properties.items() if "roomApplicationId" in own
        ),
        "bounds": gather(
            (room, name)
            for name, own in properties.items()
            for room in own.get("boundedRoomApplicationIds", [])
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("path", type=Path)
    arguments = parser.parse_args()
    metrics.disable()
    warnings.simplefilter("ignore", DeprecationWarning)
    path = arguments.path
    if arguments.write:
        write_house(path)
    else:
        print(json.dumps(survey_bundle(path) if path.is_dir() else survey_proxies(load(path))))


if __name__ == "__main__":
    main()
