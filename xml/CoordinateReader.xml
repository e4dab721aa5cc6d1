<SourceProxy label="Coordinate Reader">
  <Documentation short_help="Reads atoms with their cell, in double precision.">
    Reads structures, trajectories and tables: XYZ, LAMMPS, PDB, CIF, VASP, GROMACS, DCD, ASE and
    more. Frames are time steps, read on demand.
  </Documentation>
  <Include file="shared/file.xml"/>
  <StringVectorProperty name="LaterFiles" repeat_command="1" number_of_elements="0" number_of_elements_per_command="1" animateable="0" panel_visibility="advanced">
    <FileListDomain name="files"/>
    <Documentation>The files of the steps that follow FileName. That may also be a pattern, such as dump.*.gz.</Documentation>
  </StringVectorProperty>
  <DoubleVectorProperty name="TimestepValues" command="GetTimestepValues" information_only="1" repeatable="1">
    <TimeStepsInformationHelper/>
  </DoubleVectorProperty>
  <OutputPort name="Atoms" data="vtkPolyData">
    <Documentation>A vertex per atom, with AtomicNumber and the file's other columns, and the field data Lattice, PeriodicAxes, CoordinateUnit and CoordinatePrecision.</Documentation>
  </OutputPort>
</SourceProxy>
