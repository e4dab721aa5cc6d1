<SourceProxy label="TTK Diagram">
  <Documentation short_help="A diagram in the format of the Topology ToolKit.">
    For TTK's distances and clustering. Superlevel values are negated, so that each death lies
    above its birth. As in TTK, essential pairs end at the global maximum, and the oldest component
    comes first.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <OutputPort name="Diagram">
    <Documentation>A line per pair, with TTK's arrays and our PairId. In a field, ttkVertexScalarField and Coordinates name the input's point, or for cell data its cell, that has the value. Among points they are a corner of the simplex, and its centre.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence, Further Steps"/>
    <Visibility replace_input="0"/>
  </Hints>
</SourceProxy>
