"""What `volcycle paraview FILE` runs in the GUI."""

import json
import os

from volcycle.workbench import explore

explore(**json.loads(os.environ.pop("VOLCYCLE_REQUEST")))
