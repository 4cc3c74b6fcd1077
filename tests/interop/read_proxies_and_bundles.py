"""Reports as JSON what a current specklepy finds in proxies, or in a bundle."""

import json
import sys
import warnings
from pathlib import Path

from read_with_specklepy import (
    IDENTITY,
    Numbers,
    Survey,
    listed,
    load,
    multiply,
    snippet,
    volume_factor,
)
from specklepy.bundle import Model
from specklepy.bundle.model import ModelObject
from specklepy.logging import metrics
from specklepy.objects.base import Base
from specklepy.objects.geometry import Mesh
from specklepy.objects.proxies import InstanceProxy


def survey_proxies(root: Base) -> Survey:
    """Follows the lists on the root, as a connector does, and no nesting."""
    survey = Survey()
    objects: dict[str, Base] = {}
    pending = [root]
    while pending:
        item = pending.pop()
        objects[item.applicationId or item.id] = item
        pending += listed(item, "elements")
    definitions = {it.applicationId: it for it in root.instanceDefinitionProxies}
    materials = {user: proxy.value for proxy in root.renderMaterialProxies for user in proxy.objects}

    def draw(name: str, world: Numbers) -> None:
        item = objects[name]
        if isinstance(item, Mesh):
            survey.add_mesh(item, world)
            survey.add_color(materials[name].diffuse)
        elif isinstance(item, InstanceProxy):
            definition = definitions[item.definitionId]
            inner = multiply(world, item.transform)
            survey.add_placement(definition.name, getattr(item, "properties", {}))
            survey.mirrored += volume_factor(inner) < 0
            survey.hosted += sum(getattr(item, "scadkitHosts", {}).values())
            for member in definition.objects:
                draw(member, inner)

    members = {name for it in definitions.values() for name in it.objects}
    for name in objects.keys() - members:
        draw(name, IDENTITY)
    return survey


def survey_bundle(model: Model) -> Survey:
    survey = Survey()

    def count(item: ModelObject, world: Numbers) -> None:
        survey.hosted += len(item.hosted)
        for placement in item.placements:
            inner = multiply(world, placement.transform)
            parameters = item.type_properties.to_nested().get("parameters", {})
            survey.add_placement(placement.definition.name, parameters)
            survey.mirrored += volume_factor(inner) < 0
            for member in placement.definition.members:
                count(member, inner)

    members = {it.k for definition in model.definitions for it in definition.members}
    for item in model.objects:
        # specklepy itself expands the instances here.
        for geometry in item.geometries:
            survey.add_mesh(geometry.decode(), geometry.transform or IDENTITY)
            survey.add_color(geometry.effective_material.fields.argb)
        if item.k not in members:
            count(item, IDENTITY)
    return survey


if __name__ == "__main__":
    metrics.disable()
    warnings.simplefilter("ignore", DeprecationWarning)
    path = Path(sys.argv[1])
    if path.is_dir():
        found = survey_bundle(snippet("open_bundle")(path))
    else:
        found = survey_proxies(load(path))
    print(json.dumps(found.report()))
