<SourceProxy label="Optimal Cycles">
  <Documentation short_help="The shortest cycles born with pairs of a diagram.">
    For each chosen pair, finds the cycle with the fewest cells that holds its birth cell. Unlike
    a volume-optimal cycle it exists for essential pairs too, but it need not die with its pair.
  </Documentation>
  <Include file="shared/pairs.xml"/>
  <Include file="shared/cost.xml"/>
  <Include file="shared/method.xml"/>
  <OutputPort name="Cycles">
    <Documentation>The cycles, with cell data PairId, Degree, Birth, Death, Persistence, Coefficient, Status (0 if proven optimal), PointCount, Length, Area, Volume, Center and Wraps, and point data SourcePointId and the input's own arrays.</Documentation>
  </OutputPort>
  <OutputPort name="Measures" data="vtkTable">
    <Documentation>A row per pair, as in Volume Optimal Cycles. Save it as CSV.</Documentation>
  </OutputPort>
  <OutputPort name="Loops" data="vtkPolyData">
    <Documentation>The rings as closed polylines, one for each simple loop, with the arrays of Cycles. Tube takes them directly.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence, Further Steps"/>
    <Visibility replace_input="0"/>
    <View type="None" port="1"/>
    <View type="None" port="2"/>
  </Hints>
</SourceProxy>
