<SourceProxy label="Image Persistence">
  <Documentation short_help="The persistence diagram of a 2D or 3D image.">
    Each value is a pixel or a voxel, whether it lies on the input's points or on its cells.
    Spacing, origin and direction are respected.
  </Documentation>
  <InputProperty name="Input" command="SetInputConnection">
    <ProxyGroupDomain name="groups">
      <Group name="sources"/>
      <Group name="filters"/>
    </ProxyGroupDomain>
    <DataTypeDomain name="input_type">
      <DataType value="vtkImageData"/>
    </DataTypeDomain>
    <InputArrayDomain name="arrays" attribute_type="any" optional="1"/>
    <Documentation>An image with one number per point or per cell.</Documentation>
  </InputProperty>
  <Include file="shared/workbench.xml"/>
  <Include file="shared/scalar_array.xml"/>
  <Include file="shared/pixels.xml"/>
  <IntVectorProperty name="Periodic" number_of_elements="3" default_values="-1 -1 -1">
    <IntRangeDomain name="range" min="-1 -1 -1" max="1 1 1"/>
    <Documentation>1 for each of the image's X, Y and Z axes along which it repeats. The last layer of values is then the neighbour of the first, so it must not be a copy of it. With -1 for all, it repeats if its file declares so.</Documentation>
  </IntVectorProperty>
  <StringVectorProperty name="MaskArray" default_values="None">
    <ArrayListDomain name="array_list" none_string="None" input_domain_name="arrays">
      <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
    </ArrayListDomain>
    <Documentation>An array that is 0 where there is no data, such as outside a cylindrical core, and 1 elsewhere. Those pixels never enter, and may hold anything.</Documentation>
  </StringVectorProperty>
  <Option name="mask"/>
  <Option name="torus"/>
  <PropertyGroup label="Boundary">
    <Property name="Periodic"/><Property name="MaskArray"/><Property name="Mask"/><Property name="Torus"/>
  </PropertyGroup>
  <Option name="degrees"/>
  <PropertyGroup label="Degrees" panel_visibility="advanced"><Property name="Degrees"/></PropertyGroup>
  <Options of="images"/>
  <!-- On only while the workbench opens. It then writes down what was assumed. -->
  <IntVectorProperty name="AssumeSolid" default_values="0" panel_visibility="never"/>
  <StringVectorProperty name="Summary" command="GetSummary" information_only="1" panel_visibility="never"/>
  <OutputPort name="Diagram">
    <Documentation>A vertex per pair at (birth, death, 0), with the point data PairId, Degree, Birth, Death, Persistence and IsFinite. An essential death is capped beyond all other values. The cell data BirthPixel and DeathPixel are the ids of the input's points or cells that have those values, and BirthPosition and DeathPosition their centres; an essential pair has the DeathPixel -1, and its birth's position twice.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
    <View type="XYChartView" port="0"/>
    <Plotable/>
  </Hints>
</SourceProxy>
