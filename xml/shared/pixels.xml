<Shared>
  <Option name="filtration"/>
  <Option name="threshold">
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Filtration" value="2"/>
    </Hints>
  </Option>
  <Option name="solid" label="Solid">
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Filtration" values="-1 2 3"/>
    </Hints>
  </Option>
  <Include file="shared/solid_labels.xml"/>
  <Option name="on_points"/>
  <PropertyGroup label="Filtration">
    <Property name="Filtration"/><Property name="Threshold"/><Property name="SolidBelow"/><Property name="SolidLabels"/><Property name="Connectivity"/>
  </PropertyGroup>
</Shared>
