<Shared>
  <StringVectorProperty name="SolidLabels" default_values="">
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Filtration" values="-1 2 3"/>
    </Hints>
    <Documentation>For an image of labels: those of the solid, as in 2, 3. They take the place of Solid and Threshold.</Documentation>
  </StringVectorProperty>
</Shared>
