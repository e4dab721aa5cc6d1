<SourceProxy label="Widest Path">
  <Documentation short_help="The path of the largest sphere that gets through a crystal, or out of a molecule.">
    Apply it to a crystal for its widest channel. For the tunnel out of a picked cavity, apply it to
    the port Pairs of the cycles. It then takes the diagram's atoms, radii and selection, and of
    several cavities the longest-lived.
  </Documentation>
  <Include file="shared/structure.xml"/>
  <IntVectorProperty name="Direction" default_values="0">
    <EnumerationDomain name="enum">
      <Entry text="Any" value="0"/>
      <Entry text="a" value="1"/>
      <Entry text="b" value="2"/>
      <Entry text="c" value="3"/>
    </EnumerationDomain>
    <Documentation>The cell vector along which the path must advance. It may advance along the others too.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="UseStart" default_values="0">
    <BooleanDomain name="bool"/>
    <Documentation>Begin at Start. A molecule needs that, or a picked cavity as the input.</Documentation>
  </IntVectorProperty>
  <DoubleVectorProperty name="Start" number_of_elements="3" default_values="0 0 0">
    <Documentation>A point outside all atoms, such as a cavity's Center from Pore Space.</Documentation>
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="enabled_state" property="UseStart" value="1"/>
    </Hints>
  </DoubleVectorProperty>
  <OutputPort name="Profile" data="vtkTable">
    <Documentation>A row for each point: its Distance along the path, the Radius of the largest sphere there, its Center, and the NearestAtom with its Residue. Also the path's BottleneckRadius, Length and Decisions.</Documentation>
  </OutputPort>
  <OutputPort name="Path">
    <Documentation>The curve, with Distance and Radius. No face of a periodic cell cuts it.</Documentation>
  </OutputPort>
  <OutputPort name="Spheres" data="vtkPolyData">
    <Documentation>Those spheres, with the same arrays.</Documentation>
  </OutputPort>
  <OutputPort name="Atoms">
    <Documentation>The atoms that line the path, with their Radius and Color, the Gap to the spheres, SourcePointId and the input's own arrays.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="XYChartView" port="0"/>
    <Plotable/>
  </Hints>
</SourceProxy>
