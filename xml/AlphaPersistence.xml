<SourceProxy label="Alpha Persistence">
  <Documentation short_help="The persistence diagram of points or atoms.">
    Grows a ball round each point, and records the components, rings and cavities that are born
    and die. At value t a ball has the squared radius t plus its weight. Points in a plane are
    treated as 2D.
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
    <Documentation>Any dataset with points, a molecule, a multiblock, or a table with coordinate columns.</Documentation>
  </InputProperty>
  <Include file="shared/workbench.xml"/>
  <Include file="shared/atoms.xml"/>
  <StringVectorProperty name="XColumn" default_values="None" panel_visibility="advanced">
    <ArrayListDomain name="array_list" none_string="None" input_domain_name="arrays">
      <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
    </ArrayListDomain>
    <Documentation>A table's column for x, if it is not called x.</Documentation>
  </StringVectorProperty>
  <StringVectorProperty name="YColumn" default_values="None" panel_visibility="advanced">
    <ArrayListDomain name="array_list" none_string="None" input_domain_name="arrays">
      <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
    </ArrayListDomain>
    <Documentation>The same for y.</Documentation>
  </StringVectorProperty>
  <StringVectorProperty name="ZColumn" default_values="None" panel_visibility="advanced">
    <ArrayListDomain name="array_list" none_string="None" input_domain_name="arrays">
      <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
    </ArrayListDomain>
    <Documentation>The same for z. Without one, the points are 2D.</Documentation>
  </StringVectorProperty>
  <PropertyGroup label="Columns of a Table">
    <Property name="XColumn"/><Property name="YColumn"/><Property name="ZColumn"/>
    <Hints><PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkTable" mode="visibility"/></Hints>
  </PropertyGroup>
  <IntVectorProperty name="OutputComplex" default_values="1" panel_visibility="advanced">
    <BooleanDomain name="bool"/>
    <Documentation>Fill the port Complex. Off, large inputs need less time and memory.</Documentation>
  </IntVectorProperty>
  <OutputPort name="Diagram">
    <Documentation>A vertex per pair at (birth, death, 0), with the point data PairId, Degree, Birth, Death, Persistence and IsFinite. An essential death is capped beyond all other values. NearSurface is 1 where the surface of an open box may have caused the pair. With Bonds, IsBonded is 1 for each pair that has a ring of bonds.</Documentation>
  </OutputPort>
  <OutputPort name="Complex">
    <Documentation>Every simplex, with the cell data FiltrationValue and Dimension. Threshold it to see the complex at any value.</Documentation>
  </OutputPort>
  <OutputPort name="Bonds">
    <Documentation>A line for each bond, between the input's points and the periodic images that bonds reach. IsEdge is 0 for a bond that the complex lacks.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="XYChartView" port="0"/>
    <View type="None" port="1"/>
    <View type="None" port="2"/>
    <Plotable/>
  </Hints>
</SourceProxy>
