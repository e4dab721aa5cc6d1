<SourceProxy label="Cycle Tracks">
  <Documentation short_help="When each ring or cavity formed and broke.">
    Runs through the input's time steps, and gives each ring or cavity a lasting TrackId. A ring
    of bonds exists for as long as its bonds hold. Any other cycle goes on as the one in the next
    step that shares most of its atoms, and over half. In a field it goes on as the one whose volume
    lies nearest, within its own size.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <Option name="degree">
    <IntRangeDomain name="range" min="1" max="2"/>
    <Documentation>1 for rings, 2 for cavities.</Documentation>
  </Option>
  <Include file="shared/min_persistence.xml"/>
  <Option name="time_limit"/>
  <OutputPort name="Lives" data="vtkTable">
    <Documentation>A row for each run of steps in which a track exists: TrackId, the step in which it Formed, the first without it as Broke (-1 if there is none), the number of Frames, and its PointCount, Composition and Atoms when first seen.</Documentation>
  </OutputPort>
  <OutputPort name="Frames" data="vtkTable">
    <Documentation>A row for each TrackId in each such Frame: its PairId there (-1 for a ring that is no pair's own), and its Match with the step before. In a field also its Birth, Death, centre and smooth sizes.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence, Further Steps"/>
    <Visibility replace_input="0"/>
    <View type="SpreadSheetView" port="0"/>
    <View type="None" port="1"/>
  </Hints>
</SourceProxy>
