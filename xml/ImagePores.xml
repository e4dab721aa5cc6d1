<SourceProxy label="Image Pores">
  <Documentation short_help="The porosity, the pores and the throats of a 2D or 3D image.">
    Every void pixel belongs to one pore, that of the peak which it reaches by climbing the distance
    from the solid. A radius ends at the centre of a solid pixel.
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
  <StringVectorProperty name="ScalarArray" default_values="None">
    <ArrayListDomain name="array_list" none_string="None" input_domain_name="arrays">
      <RequiredProperties><Property function="Input" name="Input"/></RequiredProperties>
    </ArrayListDomain>
    <Documentation>The array to use; None for the active or only one.</Documentation>
  </StringVectorProperty>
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
  <DoubleVectorProperty name="MinPersistence" default_values="-1" panel_visibility="advanced">
    <Documentation>A pore's radius must exceed that of the throat to a larger one by more than this length, or the two are one. -1 for a pixel's longest side.</Documentation>
  </DoubleVectorProperty>
  <!-- These concern only a diagram, and change no pore. -->
  <Option name="torus" panel_visibility="never"/>
  <Option name="field" panel_visibility="never"/>
  <Options of="images"/>
  <OutputPort name="Voxels">
    <Documentation>Every void pixel, with its pore's PoreId, Diameter, AtEdge and IsOpen.</Documentation>
  </OutputPort>
  <OutputPort name="Network">
    <Documentation>A point for each pore, with its row of Pores, and a line for each throat, with its ThroatDiameter.</Documentation>
  </OutputPort>
  <OutputPort name="Pores" data="vtkTable">
    <Documentation>A row for each pore: PoreId, Volume, the Diameter and Center of its largest sphere, and its number of Throats. AtEdge is 1 if the sample's edge cuts it, and IsOpen if it is joined to the edge or runs through a periodic image.</Documentation>
  </OutputPort>
  <OutputPort name="Throats" data="vtkTable">
    <Documentation>A row for each two pores that touch: their PoreIds, and the Diameter and Center of the largest sphere that passes.</Documentation>
  </OutputPort>
  <OutputPort name="Summary" data="vtkTable">
    <Documentation>One row: Porosity, OpenPorosity, ClosedPorosity, LargestDiameter, the CrossingDiameter of the largest sphere that gets across along X, Y and Z, the numbers of Pores and Throats, and Decisions.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
    <Visibility replace_input="0"/>
  </Hints>
</SourceProxy>
