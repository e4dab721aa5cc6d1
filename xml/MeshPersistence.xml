<SourceProxy label="Mesh Persistence">
  <Documentation short_help="The persistence diagram of a scalar on a mesh.">
    A simplex enters with its last point or, if the scalars are on the cells, with its first cell.
  </Documentation>
  <InputProperty name="Input" command="SetInputConnection">
    <ProxyGroupDomain name="groups">
      <Group name="sources"/>
      <Group name="filters"/>
    </ProxyGroupDomain>
    <DataTypeDomain name="input_type">
      <DataType value="vtkDataSet"/>
    </DataTypeDomain>
    <InputArrayDomain name="arrays" attribute_type="any" optional="1"/>
    <Documentation>A mesh of vertices, lines, triangles and tetrahedra.</Documentation>
  </InputProperty>
  <Include file="shared/workbench.xml"/>
  <StringVectorProperty name="ScalarArray" default_values="None">
    <ArrayListDomain name="array_list" none_string="None" input_domain_name="arrays">
      <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
    </ArrayListDomain>
    <Documentation>The point or cell array to use; None for the active or only one.</Documentation>
  </StringVectorProperty>
  <IntVectorProperty name="Superlevel" default_values="0">
    <BooleanDomain name="bool"/>
    <Documentation>Add high values first instead of low ones.</Documentation>
  </IntVectorProperty>
  <Option name="field"/>
  <OutputPort name="Diagram">
    <Documentation>A vertex per pair at (birth, death, 0), with the point data PairId, Degree, Birth, Death, Persistence and IsFinite. An essential death is capped beyond all other values.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="XYChartView" port="0"/>
    <Plotable/>
  </Hints>
</SourceProxy>
