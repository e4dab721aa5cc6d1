<SourceProxy label="Pore Diameters">
  <Documentation short_help="The largest cavity diameter (LCD) and the pore-limiting diameter (PLD) of a crystal.">
    Measures from the atoms' surfaces, exactly for any mix of radii. Directions is 0 for the
    largest sphere that fits anywhere, and 1, 2 or 3 for the largest that travels in so many
    directions, at the narrowest window on its way.
  </Documentation>
  <Include file="shared/structure.xml"/>
  <DoubleVectorProperty name="Probe" default_values="0">
    <DoubleRangeDomain name="range" min="0"/>
    <Documentation>The diameter of the sphere that ChannelDimension is for.</Documentation>
  </DoubleVectorProperty>
  <OutputPort name="Spheres">
    <Documentation>Each sphere, with the cell data Directions, Diameter and Color.</Documentation>
  </OutputPort>
  <OutputPort name="Atoms">
    <Documentation>The atoms that line each sphere: their surface is within a quarter of its diameter and half a mean radius. They have its Directions, their Radius and Color, the Gap to it (0 for those that hold it), SourcePointId and the input's own arrays.</Documentation>
  </OutputPort>
  <OutputPort name="Diameters" data="vtkTable">
    <Documentation>A row for each sphere: its Name, such as LCD or PLD, Directions, Diameter (0 if none fits), Center, and the ChannelDimension, in how many directions the probe travels. PLD_a, PLD_b and PLD_c are for crossing the cell along each vector. PathDiameter is that of the largest sphere in the channels that sphere 1 travels. WindowRing is the smallest ring of bonds round its window, and WindowRingSize its number of atoms, or 0. Decisions names the cell, the radii and the bonds.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
  </Hints>
</SourceProxy>
