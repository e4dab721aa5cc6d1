<SourceProxy label="Ring Sizes">
  <Documentation short_help="How many rings of bonds have each size.">
    Counts the rings of the network per cell, by one of the rules that papers use. It takes the
    diagram's bonds, or else finds the network's. Select bars to see their rings, and to pick their
    pairs. If some pairs of degree 1 are missing from the input, it counts only the rings of the rest.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <IntVectorProperty name="Rule" default_values="0">
    <EnumerationDomain name="enum">
      <Entry text="Primitive" value="0"/>
      <Entry text="Guttman" value="1"/>
      <Entry text="King" value="2"/>
      <Entry text="Strong" value="3"/>
      <Entry text="One per hole" value="4"/>
    </EnumerationDomain>
    <Documentation>Primitive rings have no short cut. Guttman's are the shortest through each bond, and King's through each two bonds of an atom. Strong rings are no sum of smaller ones. One per hole is the ring of each pair that has IsBonded.</Documentation>
  </IntVectorProperty>
  <StringVectorProperty name="Element" default_values="">
    <Documentation>The element or type whose atoms are counted, such as Si. Empty for all atoms.</Documentation>
  </StringVectorProperty>
  <IntVectorProperty name="Largest" default_values="0">
    <IntRangeDomain name="range" min="0" max="100"/>
    <Documentation>The most atoms in a ring, of all elements: 24 is 12 Si in silica. 0 stands for 24, or in a dense network for as many as its rings have. A warning says if larger rings were seen. One per hole has no limit.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="ShownSizes" repeat_command="1" number_of_elements="0" number_of_elements_per_command="1">
    <Documentation>The sizes whose rings the other ports have; -1 for all. Selecting bars sets it.</Documentation>
  </IntVectorProperty>
  <Include file="shared/average_over_time.xml"/>
  <Option name="time_limit"/>
  <OutputPort name="Sizes" data="vtkTable">
    <Documentation>The Count of rings for each Size, and the Rule. A mean also has its standard Deviation.</Documentation>
  </OutputPort>
  <OutputPort name="Rings">
    <Documentation>The bonds of the shown rings, whole across a periodic cell, with each ring's measures.</Documentation>
  </OutputPort>
  <OutputPort name="Surfaces">
    <Documentation>The surface of least area that spans each of them.</Documentation>
  </OutputPort>
  <OutputPort name="Measures" data="vtkTable">
    <Documentation>A row for each: its PairId or -1, the Birth and Death at which it closes and fills, Area, FreeRadius, Roundness, Planarity and more.</Documentation>
  </OutputPort>
  <OutputPort name="Pairs">
    <Documentation>The pairs that they belong to, as a diagram.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="XYBarChartView" port="0"/>
    <View type="None" port="3"/>
    <View type="None" port="4"/>
    <Plotable/>
  </Hints>
</SourceProxy>
