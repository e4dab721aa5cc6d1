<Shared>
  <InputProperty name="Input" command="SetInputConnection">
    <ProxyGroupDomain name="groups">
      <Group name="sources"/>
      <Group name="filters"/>
    </ProxyGroupDomain>
    <DataTypeDomain name="input_type">
      <DataType value="vtkDataObject"/>
    </DataTypeDomain>
    <InputArrayDomain name="arrays" attribute_type="any" optional="1"/>
    <Documentation>Atoms with their cell, as from the Coordinate Reader.</Documentation>
  </InputProperty>
  <Option name="radius_array"/>
  <Option name="radii"/>
  <Option name="select"/>
  <!-- These concern only a diagram, and change no pore. -->
  <Option name="torus" panel_visibility="never"/>
  <Option name="squared" panel_visibility="never"/>
  <Option name="tolerance" panel_visibility="never"/>
  <Option name="field" panel_visibility="never"/>
  <Options of="atoms" panel_visibility="advanced"/>
</Shared>
