<SourceProxy label="Measured Diagram">
  <Documentation short_help="A diagram with the size and composition of every cycle.">
    Solves every finite pair of the input once, and keeps the results. Colour its output by
    PointCount or Composition, or find the pairs whose cycles pass through some atoms.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <Include file="shared/degree.xml"/>
  <Include file="shared/min_persistence.xml"/>
  <Include file="shared/follow_bonds.xml"/>
  <Include file="shared/cost.xml"/>
  <IntVectorProperty name="PointIds" repeat_command="1" number_of_elements="0" number_of_elements_per_command="1">
    <Documentation>When not empty, keep only the pairs whose cycles pass through any of these input points.</Documentation>
  </IntVectorProperty>
  <PropertyGroup label="Point Ids"><Property name="PointIds"/></PropertyGroup>
  <Option name="time_limit"/>
  <StringVectorProperty name="Summary" command="GetSummary" information_only="1" panel_visibility="never"/>
  <OutputPort name="Diagram">
    <Documentation>The pairs, with Representative, Status, Epsilon, LowerBound, PointCount, CycleCells, VolumeCells, Length, Area, Volume, Center, Wraps, Loops, FreeRadius, RadiusToCenters, Composition and Framework.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence, Further Steps"/>
    <Visibility replace_input="0"/>
    <Plotable/>
  </Hints>
</SourceProxy>
