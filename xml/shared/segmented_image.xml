<Shared>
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
  <Include file="shared/scalar_array.xml"/>
  <IntVectorProperty name="Filtration" default_values="-1" label="Phases">
    <EnumerationDomain name="enum">
      <Entry text="Automatic" value="-1"/>
      <Entry text="At threshold" value="2"/>
      <Entry text="Otsu" value="3"/>
    </EnumerationDomain>
    <Documentation>Automatic is for an image of two values or of labels. A grey image needs a threshold.</Documentation>
  </IntVectorProperty>
  <Option name="threshold">
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Filtration" value="2"/>
    </Hints>
  </Option>
  <Option name="solid" label="Solid"/>
  <Include file="shared/solid_labels.xml"/>
  <Option name="on_points"/>
  <IntVectorProperty name="Periodic" number_of_elements="3" default_values="-1 -1 -1">
    <IntRangeDomain name="range" min="-1 -1 -1" max="1 1 1"/>
    <Documentation>1 for each of the image's X, Y and Z axes along which it repeats. With -1 for all, it repeats if its file declares so.</Documentation>
  </IntVectorProperty>
  <StringVectorProperty name="MaskArray" default_values="None">
    <ArrayListDomain name="array_list" none_string="None" input_domain_name="arrays">
      <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
    </ArrayListDomain>
    <Documentation>An array that is 0 outside the sample, and 1 elsewhere.</Documentation>
  </StringVectorProperty>
  <StringVectorProperty name="SpacingUnit" default_values="">
    <Documentation>The unit of the image's spacing, such as µm or mm, if its file does not tell. It converts nothing.</Documentation>
  </StringVectorProperty>
  <IntVectorProperty name="MaxVoxels" default_values="4000000" panel_visibility="advanced">
    <IntRangeDomain name="range" min="1"/>
    <Documentation>A phase with more voxels is drawn in blocks of several, as Decisions then says. All figures are still those of the whole image.</Documentation>
  </IntVectorProperty>
  <!-- These concern only a diagram, and change no pore. -->
  <Option name="torus" panel_visibility="never"/>
  <Option name="field" panel_visibility="never"/>
  <Options of="images"/>
</Shared>
