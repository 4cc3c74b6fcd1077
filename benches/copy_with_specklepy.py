"""Usage: copy_with_specklepy.py IN OUT. Reads and writes a Speckle JSON list, and prints the seconds."""

import json
import sys
import time
from pathlib import Path

import specklepy.objects.geometry  # noqa: F401  (importing a type registers it)
import specklepy.objects.other  # noqa: F401
from specklepy.api import operations
from specklepy.transports.memory import MemoryTransport

start = time.perf_counter()
objects = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
source, target = MemoryTransport(), MemoryTransport()
for item in objects:
    source.save_object(item["id"], json.dumps(item))
root = operations.deserialize(json.dumps(objects[0]), source)
operations.serialize(root, [target])
Path(sys.argv[2]).write_text(f"[{','.join(target.objects.values())}]", encoding="utf-8")
print(time.perf_counter() - start)
