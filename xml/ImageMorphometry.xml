<SourceProxy label="Image Morphometry">
  <Documentation short_help="The local thickness, the Betti numbers and the surface of one phase of an image.">
    A pixel's thickness is the diameter of the largest sphere in its phase that covers it. For bone,
    the solid's is the trabecular thickness, and the void's is the separation.
  </Documentation>
  <Include file="shared/segmented_image.xml"/>
  <IntVectorProperty name="Phase" default_values="0">
    <EnumerationDomain name="enum">
      <Entry text="Void" value="0"/>
      <Entry text="Solid" value="1"/>
    </EnumerationDomain>
    <Documentation>The phase to measure.</Documentation>
  </IntVectorProperty>
  <OutputPort name="Distribution" data="vtkTable">
    <Documentation>For each Diameter, the Fraction of the phase that is at least so thick, and the Density from there to the next.</Documentation>
  </OutputPort>
  <OutputPort name="Voxels">
    <Documentation>The phase's pixels, each with its Thickness.</Documentation>
  </OutputPort>
  <OutputPort name="Summary" data="vtkTable">
    <Documentation>One row: the phase's Fraction of the sample, MeanThickness, ThicknessDeviation, LargestThickness, Betti0, Betti1, Betti2, EulerCharacteristic, ConnectivityDensity, SpecificSurface, the Unit, and Decisions.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="XYChartView" port="0"/>
    <Plotable/>
  </Hints>
</SourceProxy>
