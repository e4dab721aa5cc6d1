"""Every ring of every frame, to files: mpirun -n N volcycle pvbatch trajectory.py FILE FOLDER"""

import sys

from paraview.simple import TrajectoryBatch

from volcycle.workbench import update

update(TrajectoryBatch(FileName=sys.argv[1], Folder=sys.argv[2], Degree=1, Count=0))
