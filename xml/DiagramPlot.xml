<SourceProxy label="Diagram Plot">
  <Documentation short_help="A diagram with its axes, for a 2D render view.">
    Draws the pairs in the unit square, as points and as a histogram. Diagrams and trees made
    from its output are drawn in the same square.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <Include file="shared/degree.xml"/>
  <DoubleVectorProperty name="Range" number_of_elements="2" default_values="0 0">
    <Documentation>The values at the ends of both axes; 0 and 0 for all but a few huge ones. Pairs beyond it are drawn on the frame.</Documentation>
  </DoubleVectorProperty>
  <IntVectorProperty name="Bins" default_values="128">
    <IntRangeDomain name="range" min="1" max="512"/>
    <Documentation>The number of bins along each axis of the histogram.</Documentation>
  </IntVectorProperty>
  <OutputPort name="Pairs">
    <Documentation>The diagram, with the input's arrays.</Documentation>
  </OutputPort>
  <OutputPort name="Histogram">
    <Documentation>A square for each bin that is not empty, with its Count. Any part of it stands for the pairs in those bins.</Documentation>
  </OutputPort>
  <OutputPort name="Axes">
    <Documentation>The frame, the diagonal, the labels, and a triangle for each essential pair.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="None" port="1"/>
  </Hints>
</SourceProxy>
