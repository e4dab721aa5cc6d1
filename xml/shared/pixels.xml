<Shared>
  <Option name="filtration"/>
  <Option name="threshold">
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Filtration" value="2"/>
    </Hints>
  </Option>
  <Option name="solid" panel_visibility="never"/>
  <IntVectorProperty name="Solid" fills_in="SolidBelow" number_of_elements="1" default_values="-1">
    <EnumerationDomain name="enum">
      <Entry text="Automatic" value="-1" means="-1"/>
      <Entry text="Bright" value="0" means="0"/>
      <Entry text="Dark" value="1" means="1"/>
    </EnumerationDomain>
    <Documentation>Which phase is the solid. An image of two values needs it. In a grey image, Automatic is the bright one.</Documentation>
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Filtration" values="-1 2 3"/>
    </Hints>
  </IntVectorProperty>
  <Include file="shared/solid_labels.xml"/>
  <Option name="on_points"/>
  <PropertyGroup label="Filtration">
    <Property name="Filtration"/><Property name="Threshold"/><Property name="Solid"/><Property name="SolidLabels"/><Property name="Connectivity"/>
  </PropertyGroup>
</Shared>
