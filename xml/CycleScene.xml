<SourceProxy label="Cycle Scene">
  <Documentation short_help="Cycles as balls and sticks, with their surroundings and a readout.">
    Turns the results of Volume Optimal Cycles into a picture. Its four inputs are that filter's
    ports Pairs, Cycles, Simplices and Pores. Points with elements, types or a cell are drawn as atoms.
  </Documentation>
  <InputProperty name="Input" command="SetInputConnection" port_index="0">
    <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
    <DataTypeDomain name="input_type"><DataType value="vtkUnstructuredGrid"/></DataTypeDomain>
    <Documentation>The port Pairs. The further inputs Cycles, Simplices and Pores take the ports of those names.</Documentation>
  </InputProperty>
  <InputProperty name="Cycles" command="SetInputConnection" port_index="1">
    <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
    <DataTypeDomain name="input_type"><DataType value="vtkUnstructuredGrid"/></DataTypeDomain>
    <Documentation>The port Cycles.</Documentation>
  </InputProperty>
  <InputProperty name="Simplices" command="SetInputConnection" port_index="2">
    <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
    <DataTypeDomain name="input_type"><DataType value="vtkUnstructuredGrid"/></DataTypeDomain>
    <Documentation>The port Simplices.</Documentation>
  </InputProperty>
  <InputProperty name="Pores" command="SetInputConnection" port_index="3">
    <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
    <DataTypeDomain name="input_type"><DataType value="vtkUnstructuredGrid"/></DataTypeDomain>
    <Documentation>The port Pores.</Documentation>
  </InputProperty>
  <DoubleVectorProperty name="Reach" default_values="0">
    <DoubleRangeDomain name="range" min="0"/>
    <Documentation>Show the atoms this near to the cycle; 0 for about twice the distance between neighbours.</Documentation>
  </DoubleVectorProperty>
  <DoubleVectorProperty name="BallSize" default_values="1">
    <DoubleRangeDomain name="range" min="0.1" max="4"/>
    <Documentation>A factor on the radii of the balls.</Documentation>
  </DoubleVectorProperty>
  <IntVectorProperty name="FollowCycle" default_values="1">
    <BooleanDomain name="bool"/>
    <Documentation>Move the workbench's camera whenever the cycle changes.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="ShowLegend" default_values="1">
    <BooleanDomain name="bool"/>
    <Documentation>Explain the colours in the workbench's 3D view.</Documentation>
  </IntVectorProperty>
  <StringVectorProperty name="FigureFolder" default_values="volcycle-figures">
    <Documentation>The macro Save_Figures writes into a new numbered folder within this one.</Documentation>
  </StringVectorProperty>
  <IntVectorProperty name="FigureWidth" default_values="2400">
    <IntRangeDomain name="range" min="16"/>
    <Documentation>The width in pixels of that macro's picture of the 3D view.</Documentation>
  </IntVectorProperty>
  <StringVectorProperty name="Summary" command="GetSummary" information_only="1" panel_visibility="never"/>
  <OutputPort name="Atoms" data="vtkPolyData">
    <Documentation>A ball for each point of the cycles or of a component, with its SourcePointId and the Kind that it is coloured by.</Documentation>
  </OutputPort>
  <OutputPort name="Edges" data="vtkPolyData">
    <Documentation>The cycles' edges as tubes.</Documentation>
  </OutputPort>
  <OutputPort name="Birth" data="vtkPolyData">
    <Documentation>The edges of the birth simplices as thicker tubes, unless they lie apart from the cycle, as that of a stable volume can.</Documentation>
  </OutputPort>
  <OutputPort name="Neighbours" data="vtkPolyData">
    <Documentation>Smaller balls for the atoms within Reach, periodic images among them.</Documentation>
  </OutputPort>
  <OutputPort name="Sticks" data="vtkPolyData">
    <Documentation>The bonds among all those atoms, if the diagram was given bonds.</Documentation>
  </OutputPort>
  <OutputPort name="Box" data="vtkPolyData">
    <Documentation>The edges of the periodic cell.</Documentation>
  </OutputPort>
  <OutputPort name="Surface" data="vtkPolyData">
    <Documentation>Of a 3D image, a smoothed isosurface round the cycles: at the threshold of a signed distance, or else half way through the first pair's life.</Documentation>
  </OutputPort>
  <OutputPort name="Trees">
    <Documentation>Of a single cavity or component, the 20 longest-lived pairs of its own tree, as lines over the diagram.</Documentation>
  </OutputPort>
  <OutputPort name="Readout" data="vtkTable">
    <Documentation>A text that says what the pairs are.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <OutputPort index="8" name="Readout" type="text"/>
    <View type="None" port="7"/>
  </Hints>
</SourceProxy>
