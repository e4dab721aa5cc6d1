<SourceProxy label="Cages">
  <Documentation short_help="The cages of a zeolite or a metal-organic framework, with a row for each kind.">
    A cage is a closed surface of rings of bonds. Cages of one formula, one set of faces and about
    one diameter are one kind. Diameters are measured from the atoms' surfaces.
  </Documentation>
  <Include file="shared/structure.xml"/>
  <IntVectorProperty name="AllCages" default_values="0">
    <BooleanDomain name="bool"/>
    <Documentation>Draw every cage of the cell, and not only one of each kind.</Documentation>
  </IntVectorProperty>
  <OutputPort name="Bonds">
    <Documentation>Each cage whole, as a line from each atom to the middle of its bonds, with the atom's Color and SourcePointId, and the cage's Kind and CageId.</Documentation>
  </OutputPort>
  <OutputPort name="Spheres" data="vtkPolyData">
    <Documentation>The largest sphere in each of them, with its Diameter, Kind and Color.</Documentation>
  </OutputPort>
  <OutputPort name="Box" data="vtkPolyData">
    <Documentation>The cell's edges.</Documentation>
  </OutputPort>
  <OutputPort name="Kinds" data="vtkTable">
    <Documentation>A row for each Kind: its Count in the cell, Formula, FaceSymbol, Nodes, Diameter, Volume, FreeVolume, Windows and WindowDiameter.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
  </Hints>
</SourceProxy>
