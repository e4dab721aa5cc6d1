<SourceProxy label="Cycle Picture">
  <Documentation short_help="Cycles as balls and sticks in their structure, with a caption.">
    Draws the results of Volume Optimal Cycles. The GUI adds one when that filter is first applied.
    Points with elements, types or a cell are drawn as atoms.
  </Documentation>
  <InputProperty name="Input" command="SetInputConnection">
    <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
    <DataTypeDomain name="input_type"><DataType value="vtkUnstructuredGrid"/></DataTypeDomain>
    <Documentation>Volume Optimal Cycles.</Documentation>
  </InputProperty>
  <IntVectorProperty name="ShowCaption" default_values="1">
    <BooleanDomain name="bool"/>
    <Documentation>Say in the 3D view what is shown, with its main measures and any doubt about it.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="ShowDetails" default_values="0">
    <BooleanDomain name="bool"/>
    <Documentation>Add to the caption that the result is proven, and what the input was taken to mean. A click on "details" does so too.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="ShowMap" default_values="1">
    <BooleanDomain name="bool"/>
    <Documentation>Show in a corner of the 3D view where in the structure the cycles lie.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="ColourChildren" default_values="0">
    <BooleanDomain name="bool"/>
    <Documentation>Draw the 8 longest-lived children of a single pick, each in the colour of its branch. Showing a tree ticks it.</Documentation>
  </IntVectorProperty>
  <Include file="shared/drawing.xml"/>
  <OutputPort name="Picture" data="vtkMultiBlockDataSet">
    <Documentation>The blocks Atoms, Edges, Birth, Broken, Pores, Volumes, Simplices, Neighbours, Sticks, Surface, Structure, Backbone, Box, Children and Chosen, with the point data Colour. Hide or recolour them in the Multiblock Inspector.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence, Further Steps"/>
    <Visibility replace_input="0"/>
  </Hints>
</SourceProxy>
