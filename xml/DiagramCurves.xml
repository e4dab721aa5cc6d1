<SourceProxy label="Diagram Curves">
  <Documentation short_help="The Betti curve and the accumulated persistence function.">
    Sums a diagram up as two curves, which can be averaged over time and drawn beside others.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <Option name="degree">
    <EnumerationDomain name="enum">
      <Entry text="Components" value="0"/>
      <Entry text="Rings" value="1"/>
      <Entry text="Cavities" value="2"/>
    </EnumerationDomain>
    <Documentation>The degree of the pairs.</Documentation>
  </Option>
  <DoubleVectorProperty name="Range" number_of_elements="2" default_values="0 0">
    <Documentation>The first and the last value; 0 and 0 for automatic.</Documentation>
  </DoubleVectorProperty>
  <IntVectorProperty name="Steps" default_values="400">
    <IntRangeDomain name="range" min="2" max="10000"/>
    <Documentation>The number of values.</Documentation>
  </IntVectorProperty>
  <Include file="shared/average_over_time.xml"/>
  <Option name="time_limit"/>
  <OutputPort name="Curves" data="vtkTable">
    <Documentation>For each Value: Betti, the number of pairs alive, and AccumulatedPersistence, the sum of the lifetimes of the finite pairs whose midlife is no later. Also the Unit.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="XYChartView" port="0"/>
    <Plotable/>
  </Hints>
</SourceProxy>
