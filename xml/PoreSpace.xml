<SourceProxy label="Pore Space">
  <Documentation short_help="The pore volume and surface area of a crystal, or the cavities of a molecule.">
    Channels run through the crystal. Pockets have room for the probe, but it cannot reach them.
    A molecule needs no cell: its pockets are its closed cavities. OccupiableVolume is what the
    probe itself covers, and is the pore volume that papers mean. ProbeCenterVolume is where its
    centre can be.
  </Documentation>
  <Include file="shared/structure.xml"/>
  <DoubleVectorProperty name="ProbeRadius" default_values="-1">
    <Documentation>In the unit of the coordinates; 0 for the empty space itself, and -1 for nitrogen's 1.86 angstroms, or without a cell for water's 1.4.</Documentation>
  </DoubleVectorProperty>
  <IntVectorProperty name="Resolution" default_values="64">
    <Documentation>How many points the picture's grid has along a side of the cell, on average. No measure depends on it.</Documentation>
  </IntVectorProperty>
  <OutputPort name="Channels">
    <Documentation>Where the probe's centre can go, as a solid within one cell. Its cell data are Color and those of the port Pores. A pore that is too small for the grid is a vertex.</Documentation>
  </OutputPort>
  <OutputPort name="Pockets">
    <Documentation>The same for the blocked pockets.</Documentation>
  </OutputPort>
  <OutputPort name="Atoms">
    <Documentation>The atoms in the cell and on all its faces, or those that line a molecule's cavities, with their Radius and Color, SourcePointId and the input's own arrays.</Documentation>
  </OutputPort>
  <OutputPort name="Bonds">
    <Documentation>A line from each atom to the middle of each of its bonds, with the atom's Color.</Documentation>
  </OutputPort>
  <OutputPort name="Box" data="vtkPolyData">
    <Documentation>The cell's edges, or a box round the molecule.</Documentation>
  </OutputPort>
  <OutputPort name="Pores" data="vtkTable">
    <Documentation>A row for each channel and pocket: PoreId, Dimension (0 for a pocket), OccupiableVolume and its error, ProbeCenterVolume, Area, a Center where it is wide and, in a protein, the Residues that line it.</Documentation>
  </OutputPort>
  <OutputPort name="Summary" data="vtkTable">
    <Documentation>One row, with the columns that `volcycle pores` has for the density, the volumes and the areas. Decisions names the cell, the radii and the probe.</Documentation>
  </OutputPort>
  <OutputPort name="Occupiable">
    <Documentation>The surface of what the probe covers: of the channels within one cell, and of each pocket whole. It has the same cell data as Channels, and is empty for a probe of radius 0.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
  </Hints>
</SourceProxy>
