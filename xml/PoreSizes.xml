<SourceProxy label="Pore Sizes">
  <Documentation short_help="The pore size distribution of a crystal.">
    The pore size at a place is the diameter of the largest empty sphere that covers it. Closed
    pockets count too.
  </Documentation>
  <Include file="shared/structure.xml"/>
  <DoubleVectorProperty name="Range" number_of_elements="2" default_values="0 0">
    <Documentation>The first and the last diameter; 0 and 0 for even steps up to the largest cavity.</Documentation>
  </DoubleVectorProperty>
  <IntVectorProperty name="Steps" default_values="101">
    <IntRangeDomain name="range" min="2" max="1000"/>
    <Documentation>The number of diameters, if Range is set.</Documentation>
  </IntVectorProperty>
  <OutputPort name="Sizes" data="vtkTable">
    <Documentation>For each Diameter, the Fraction of the cell that lies in empty spheres at least so wide, and its Error, which is three standard errors. Density is by how much the fraction falls per unit of length, up to the next diameter. Decisions names the cell and the radii.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="XYChartView" port="0"/>
    <Plotable/>
  </Hints>
</SourceProxy>
