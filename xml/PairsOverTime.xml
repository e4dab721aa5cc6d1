<SourceProxy label="Pairs Over Time">
  <Documentation short_help="Pair counts and lifetimes for every time step.">
    Runs through the input's time steps, and sums up the finite pairs of each.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <Include file="shared/min_persistence.xml"/>
  <Option name="time_limit"/>
  <OutputPort name="Table" data="vtkTable">
    <Documentation>A row per step: Time, Unit, and for each degree q from 0 to 2, Countq, LongestLifetimeq and TotalLifetimeq.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence, Further Steps"/>
    <Visibility replace_input="0"/>
    <View type="XYChartView" port="0"/>
    <Plotable/>
  </Hints>
</SourceProxy>
