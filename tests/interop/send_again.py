"""Receives a file with specklepy and sends it into memory, which needs more of each object than reading."""

import json
import sys
import warnings
from pathlib import Path

from read_with_specklepy import load
from specklepy.api import operations
from specklepy.logging import metrics
from specklepy.transports.memory import MemoryTransport

if __name__ == "__main__":
    metrics.disable()
    warnings.simplefilter("ignore", DeprecationWarning)
    transport = MemoryTransport()
    root = operations.send(load(Path(sys.argv[1])), [transport], use_default_cache=False)
    print(json.dumps({"sent": root in transport.objects}))
