<SourceProxy label="Diagram Difference">
  <Documentation short_help="Where two diagrams differ, for a 2D render view.">
    Draws the histogram of one diagram's finite pairs minus that of another, each divided by its
    number of atoms, points or pixels. Selecting bins picks their pairs in the cycle filters of
    either diagram.
  </Documentation>
  <Include file="shared/diagram_input.xml"/>
  <InputProperty name="Reference" command="SetInputConnection" port_index="1">
    <ProxyGroupDomain name="groups">
      <Group name="sources"/>
      <Group name="filters"/>
    </ProxyGroupDomain>
    <DataTypeDomain name="input_type">
      <DataType value="vtkDataObject"/>
    </DataTypeDomain>
    <Documentation>The diagram to subtract, in the same unit.</Documentation>
  </InputProperty>
  <Option name="degree">
    <IntRangeDomain name="range" min="0" max="2"/>
    <Documentation>0 for components, 1 for rings, 2 for cavities.</Documentation>
  </Option>
  <DoubleVectorProperty name="Range" number_of_elements="2" default_values="0 0">
    <Documentation>The values at the ends of both axes; 0 and 0 for automatic. Pairs beyond it count in the outermost bins.</Documentation>
  </DoubleVectorProperty>
  <IntVectorProperty name="Bins" default_values="48">
    <IntRangeDomain name="range" min="1" max="512"/>
    <Documentation>The number of bins along each axis.</Documentation>
  </IntVectorProperty>
  <OutputPort name="Histogram">
    <Documentation>A square for each bin with a pair of either diagram, with Count, ReferenceCount and their Difference per point. Any part of it stands for the input's pairs in those bins.</Documentation>
  </OutputPort>
  <OutputPort name="Axes">
    <Documentation>The frame, the diagonal and the labels.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence, Further Steps"/>
    <Visibility replace_input="0"/>
  </Hints>
</SourceProxy>
