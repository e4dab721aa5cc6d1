<Shared>
  <InputProperty name="Input" command="SetInputConnection">
    <ProxyGroupDomain name="groups">
      <Group name="sources"/>
      <Group name="filters"/>
    </ProxyGroupDomain>
    <DataTypeDomain name="input_type">
      <DataType value="vtkDataObject"/>
    </DataTypeDomain>
    <Documentation>A diagram or any part of one. Given points, an image or a mesh, the default diagram is computed.</Documentation>
  </InputProperty>
</Shared>
