<SourceProxy label="Mesh Persistence">
  <Documentation short_help="The persistence diagram of a field on any grid.">
    A cell enters with its last point or, if the values are on the cells, a face enters with its
    first cell. Hidden cells and points are left out.
  </Documentation>
  <InputProperty name="Input" command="SetInputConnection">
    <ProxyGroupDomain name="groups">
      <Group name="sources"/>
      <Group name="filters"/>
    </ProxyGroupDomain>
    <DataTypeDomain name="input_type">
      <DataType value="vtkDataObject"/>
    </DataTypeDomain>
    <InputArrayDomain name="arrays" attribute_type="any" optional="1"/>
    <Documentation>An unstructured, curvilinear or rectilinear grid or a surface, also in blocks or split among ranks.</Documentation>
  </InputProperty>
  <Include file="shared/workbench.xml"/>
  <Include file="shared/scalar_array.xml"/>
  <IntVectorProperty name="Superlevel" default_values="0">
    <BooleanDomain name="bool"/>
    <Documentation>Add high values first instead of low ones.</Documentation>
  </IntVectorProperty>
  <Include file="shared/merge_points.xml"/>
  <Option name="field"/>
  <OutputPort name="Diagram">
    <Documentation>A vertex per pair at (birth, death, 0), with the point data PairId, Degree, Birth, Death, Persistence and IsFinite. An essential death is capped beyond all other values. The cell data BirthPosition and DeathPosition say where those values lie, and BirthSourceId and DeathSourceId at which point or cell of the input.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="XYChartView" port="0"/>
    <Plotable/>
  </Hints>
</SourceProxy>
