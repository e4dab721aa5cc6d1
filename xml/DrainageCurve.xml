<SourceProxy label="Drainage Curve">
  <Documentation short_help="How much of an image's void spheres of each size fill from one side.">
    Spheres enter at the sample's lowest layer along the axis. A fluid that does not wet the solid
    fills what they sweep, at the capillary pressure of their diameter.
  </Documentation>
  <Include file="shared/segmented_image.xml"/>
  <IntVectorProperty name="Axis" default_values="0">
    <EnumerationDomain name="enum">
      <Entry text="X" value="0"/>
      <Entry text="Y" value="1"/>
      <Entry text="Z" value="2"/>
    </EnumerationDomain>
    <Documentation>The direction in which the spheres cross the sample.</Documentation>
  </IntVectorProperty>
  <OutputPort name="Curve" data="vtkTable">
    <Documentation>For each Diameter at which it changes, the Fraction of the void that spheres at least so wide fill. Breakthrough is 1 where they get to the far side.</Documentation>
  </OutputPort>
  <OutputPort name="Voxels">
    <Documentation>The void's pixels, each with the EntryDiameter of the largest sphere that gets there; 0 if none does. Threshold it to see the fluid at one pressure.</Documentation>
  </OutputPort>
  <OutputPort name="Summary" data="vtkTable">
    <Documentation>One row: the BreakthroughDiameter, the FractionAtBreakthrough, the ReachedFraction of the smallest spheres, the Unit, and Decisions.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="XYChartView" port="0"/>
    <Plotable/>
  </Hints>
</SourceProxy>
