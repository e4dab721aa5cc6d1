<SourceProxy label="Coordinate Reader">
  <Documentation short_help="Reads atoms with their cell, in double precision.">
    Reads XYZ, LAMMPS, PDB, CIF, GRO, SDF and MOL2 files and tables. Frames are time steps, read
    on demand.
  </Documentation>
  <Include file="shared/file.xml"/>
  <DoubleVectorProperty name="TimestepValues" command="GetTimestepValues" information_only="1" repeatable="1">
    <TimeStepsInformationHelper/>
  </DoubleVectorProperty>
  <OutputPort name="Atoms" data="vtkPolyData">
    <Documentation>A vertex per atom, with AtomicNumber and the file's other columns, and the field data Lattice and PeriodicAxes.</Documentation>
  </OutputPort>
</SourceProxy>
