<SourceProxy label="Simplify Field">
  <Documentation short_help="A field without its short-lived components or cavities.">
    Fills each short-lived component up to the level at which it dies, or cuts each short-lived
    cavity down to that at which it is born. The other pairs of that degree stay as they are, and no
    value moves by as much as MinPersistence.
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
    <Documentation>An image or a mesh with a field, also in blocks or split among ranks.</Documentation>
  </InputProperty>
  <Include file="shared/scalar_array.xml"/>
  <IntVectorProperty name="Superlevel" default_values="0">
    <BooleanDomain name="bool"/>
    <Documentation>Add high values first instead of low ones. Components are then peaks, and cavities are hollows.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="Degree" default_values="0">
    <IntRangeDomain name="range" min="-1" max="2"/>
    <Documentation>0 for components, or -1 for the top degree: cavities in a volume, and rings on a surface.</Documentation>
  </IntVectorProperty>
  <DoubleVectorProperty name="MinPersistence" default_values="0">
    <DoubleRangeDomain name="range" min="0"/>
    <Documentation>Flatten the pairs with a shorter lifetime, in the field's unit.</Documentation>
  </DoubleVectorProperty>
  <Include file="shared/merge_points.xml"/>
  <Option name="on_points">
    <Documentation>Of an image: which pixels are neighbours, as in Image Persistence.</Documentation>
  </Option>
  <OutputPort name="Output" data="vtkDataObject">
    <Documentation>The input with two more arrays, on the points or cells that have the field. Simplified is the new field, and the active one. Region is the PairId of the innermost pair that stays and holds that place, or -1.</Documentation>
  </OutputPort>
  <Hints>
    <ShowInMenu category="Persistence"/>
  </Hints>
</SourceProxy>
